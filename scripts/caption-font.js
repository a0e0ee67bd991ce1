// Flattens the letters of a caption into polygons, so that the page and the command draw the same ones with no font.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import opentype from 'opentype.js';

const LETTERS = `${String.fromCharCode(...Array(127).keys()).slice(32)}×·–`;
const EM = 200;
/** Lines to a curve. They cannot be told from it at a caption's size. */
const STEPS = 4;

const file = createRequire(import.meta.url).resolve('@fontsource/inter/files/inter-latin-500-normal.woff');
const font = opentype.parse(new Uint8Array(readFileSync(file)).buffer);

function outlineOf(letter) {
  const glyph = font.charToGlyph(letter);
  const contours = [];
  for (const { type, x, y, x1, y1 } of glyph.getPath(0, 0, EM).commands) {
    if (type === 'M') contours.push([]);
    const points = contours.at(-1);
    const [x0, y0] = points.slice(-2);
    for (let step = 1; type === 'Q' && step < STEPS; step++) {
      const along = (from, control, to, t = step / STEPS) =>
        (1 - t) ** 2 * from + 2 * t * (1 - t) * control + t * t * to;
      points.push(along(x0, x1, x), along(y0, y1, y));
    }
    if (type !== 'Z') points.push(x, y);
  }
  return {
    advance: Math.round((EM * glyph.advanceWidth) / font.unitsPerEm),
    contours: contours.map((points) => points.map(Math.round)),
  };
}

writeFileSync(
  new URL('../src/media/output/font.generated.ts', import.meta.url),
  `export const EM = ${EM};
/** A contour is x, y, x, y and so on, from the baseline and downward. */
export const GLYPHS: Record<string, { advance: number; contours: number[][] }> = ${JSON.stringify(Object.fromEntries([...LETTERS].map((letter) => [letter, outlineOf(letter)])))};
`,
);
