export type Rgb<Value> = [red: Value, green: Value, blue: Value];

/** BT.601, in 8-bit levels of luma. BT.709 differs too little to matter here. */
export const toRgb = (y: number, cb: number, cr: number): Rgb<number> => [
  y - 16 + 1.371 * (cr - 128),
  y - 16 - 0.336 * (cb - 128) - 0.698 * (cr - 128),
  y - 16 + 1.732 * (cb - 128),
];

/** How much a pulse changes each channel, as a share of its change in green (de Haan and van Leest 2014). */
export const BLOOD: Rgb<number> = [0.43, 1, 0.69];

/**
 * Whether a color could be skin. Skin of every tone lies between pink and yellow; darker
 * skin is only nearer to gray, so the test is on the angle and asks for little saturation.
 */
export function isSkin(cb: number, cr: number): boolean {
  const red = cr - 128;
  const yellow = 128 - cb;
  return red >= 2 && red < 50 && yellow > -0.3 * red && yellow < 2.2 * red;
}

/** Redder for its brightness than skin is in ordinary light: mahogany, brick, a red shirt. */
export const isTooRed = (y: number, cr: number): boolean => cr - 128 > 0.33 * (y - 16);

/** Light that has passed through a finger is red, with under half as much green. */
export function isThroughFlesh(y: number, cb: number, cr: number): boolean {
  const [red, green, blue] = toRgb(y, cb, cr);
  return red > 2 * Math.max(green, blue, 8);
}

/** Levels of chroma. A night camera's picture is gray to within its noise. */
const GRAY = 2.5;

export function isColorless(cb: ArrayLike<number>, cr: ArrayLike<number>): boolean {
  for (let at = 0; at < cb.length; at++) if (Math.hypot(cb[at] - 128, cr[at] - 128) > GRAY) return false;
  return true;
}
