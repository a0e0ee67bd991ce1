/**
 * Whether a color has the hue of skin. Skin of every tone lies between red and yellow; darker
 * skin is only nearer to gray, so the test is on the angle and asks for little saturation.
 */
export function isSkin(cb: number, cr: number): boolean {
  const red = cr - 128;
  const yellow = 128 - cb;
  return red >= 3 && red < 50 && yellow > -0.1 * red && yellow < 2.2 * red;
}
