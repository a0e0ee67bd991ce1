/** Where a spectral peak lies from its highest bin, −0.5 to 0.5: the top of a parabola through the log powers. */
export function peakOffset(before: number, here: number, after: number): number {
  const [a, b, c] = [before, here, after].map((power) => Math.log(power + 1e-30));
  return Math.max(-0.5, Math.min(0.5, (0.5 * (a - c)) / (a - 2 * b + c) || 0));
}
