// The band of text under a video that is to be sent.
import { EM, GLYPHS } from './font.generated.ts';

export interface Caption {
  /** Letters that the font lacks are left out. */
  readonly text: string;
  /** Of the video's own pixels. With it, a scale bar is drawn. */
  readonly mmPerPx?: number;
}

/** Of the letters' size: the band's height, the baseline's place in it, and the margin at each end. */
const BAND = { height: 2, baseline: 1.36, margin: 0.7 };
const [LEAST_PX, SHARE_OF_WIDTH] = [13, 1 / 45];
const ROWS_A_PIXEL = 5;

const widthOf = (text: string) =>
  [...text].reduce((sum, letter) => sum + (GLYPHS[letter]?.advance ?? 0), 0) / EM;

/** Polygons in pixels, for text that starts at (left, baseline). */
function outline(text: string, left: number, baseline: number, px: number): number[][] {
  return [...text].flatMap((letter, at, letters) => {
    const x = left + px * widthOf(letters.slice(0, at).join(''));
    return (GLYPHS[letter]?.contours ?? []).map((points) =>
      points.map((value, place) => (place & 1 ? baseline : x) + (value * px) / EM),
    );
  });
}

/** Each pixel's coverage, by scan lines and the nonzero winding rule. */
function fill(polygons: readonly number[][], width: number, height: number): Float32Array {
  const coverage = new Float32Array(width * height);
  for (let row = 0; row < height * ROWS_A_PIXEL; row++) {
    const y = (row + 0.5) / ROWS_A_PIXEL;
    const crossings: { x: number; winding: number }[] = [];
    for (const points of polygons)
      for (let at = 0; at < points.length; at += 2) {
        const [x0, y0, x1, y1] = [0, 1, 2, 3].map((step) => points[(at + step) % points.length]);
        if (y0 <= y !== y1 <= y)
          crossings.push({ x: x0 + ((y - y0) * (x1 - x0)) / (y1 - y0), winding: Math.sign(y1 - y0) });
      }
    let winding = 0;
    for (const [at, crossing] of crossings.sort((a, b) => a.x - b.x).entries()) {
      winding += crossing.winding;
      const [from, to] = winding ? [Math.max(0, crossing.x), Math.min(width, crossings[at + 1].x)] : [0, 0];
      for (let x = Math.floor(from); x < to; x++)
        coverage[Math.floor(y) * width + x] += (Math.min(to, x + 1) - Math.max(from, x)) / ROWS_A_PIXEL;
    }
  }
  return coverage;
}

/** 1, 2 or 5 times a power of ten. */
function roundDown(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return Number((power * ([5, 2].find((each) => each * power <= value) ?? 1)).toPrecision(1));
}

/** Limited-range luma of a band of this width, whose height is even. With `rows` it has that height, and smaller letters if need be. */
export function drawCaption({ text, mmPerPx }: Caption, width: number, rows = Infinity): Uint8Array {
  const mm = mmPerPx && roundDown((mmPerPx * width) / 7);
  const [barPx, label] = mm
    ? [mm / mmPerPx, `  ${mm.toLocaleString('en-US', { maximumSignificantDigits: 1 })} mm`]
    : [0, ''];
  const wanted = Math.min(Math.max(LEAST_PX, SHARE_OF_WIDTH * width), rows / BAND.height);
  const px = Math.min(wanted, (width - barPx) / (widthOf(text + label) + 3 * BAND.margin));
  const height = rows < Infinity ? rows : 2 * Math.ceil((BAND.height * px) / 2);
  const [margin, baseline] = [
    BAND.margin * px,
    Math.round(height / 2 + (BAND.baseline - BAND.height / 2) * px),
  ];
  const barEnd = width - margin - px * widthOf(label);
  const [top, bottom] = [0.45, 0.25].map((share) => Math.round(baseline - share * px));
  const polygons = [
    ...outline(text, margin, baseline, px),
    ...outline(label, barEnd, baseline, px),
    [barEnd - barPx, top, barEnd, top, barEnd, bottom, barEnd - barPx, bottom],
  ];
  return Uint8Array.from(fill(polygons, width, height), (share) => 24.5 + 211 * Math.min(1, share));
}
