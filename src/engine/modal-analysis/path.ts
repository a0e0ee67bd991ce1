import type { MotionRecord, Sampling, TileRecord } from '../record/record.ts';
import { writeDifferences } from '../signal/periodogram.ts';
import type { Tensor } from '../signal/tensor.ts';
import { usableAxes } from './tile-spectra.ts';

/** A place's displacement from the reference picture, in pixels rightward and downward. NaN where it was lost. */
export interface Path extends Sampling {
  readonly x: Float32Array;
  readonly y: Float32Array;
}

/** As in pooling a shape: edges that nearly share a direction do not tell the movement along it. */
const LEAST_ASPECT = 0.02;

/** The weighted least-squares displacement of tiles that move as one. A tile's gaps are bridged, unless all are lost. */
export function pathOf(
  { tiles, startSeconds, rate, length }: MotionRecord,
  members: readonly number[],
): Path {
  const own = members.map((tile) => tiles[tile]).filter((tile): tile is TileRecord => tile !== undefined);
  const [sumX, sumY] = [new Float64Array(length), new Float64Array(length)];
  // The last sample has no step, and gets one of 0.
  const [stepsX, stepsY] = [new Float32Array(length), new Float32Array(length)];
  const isSeen = new Uint8Array(length);
  const total: [number, number, number] = [0, 0, 0];
  for (const { x, y, structureTensor } of own) {
    const first = x.findIndex((value) => !Number.isNaN(value));
    if (first < 0) continue;
    const [xx, xy, yy]: Tensor = structureTensor;
    for (const entry of [0, 1, 2]) total[entry] += structureTensor[entry];
    writeDifferences(x, stepsX);
    writeDifferences(y, stepsY);
    for (let at = 0, u = x[first], v = y[first]; at < length; at++) {
      sumX[at] += xx * u + xy * v;
      sumY[at] += xy * u + yy * v;
      if (!Number.isNaN(x[at])) isSeen[at] = 1;
      u += stepsX[at];
      v += stepsY[at];
    }
  }
  const axes = usableAxes(total).filter(({ value }, _, [major]) => value > LEAST_ASPECT * major.value);
  const x = new Float32Array(isSeen).map((seen) => (seen ? 0 : Number.NaN));
  const y = x.slice();
  for (const axis of axes) {
    for (let at = 0; at < length; at++) {
      const along = (axis.x * sumX[at] + axis.y * sumY[at]) / axis.value;
      x[at] += axis.x * along;
      y[at] += axis.y * along;
    }
  }
  return { startSeconds, rate, length, x, y };
}
