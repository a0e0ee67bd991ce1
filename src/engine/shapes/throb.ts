// The movement that each heartbeat makes by itself, such as an artery's. The whole limb rocks with the beat too.
// An artery lifts smooth skin and shifts its shading, which the tracks are blind to. So this works on brightness.
import { area, type Size } from '../image/frame.ts';
import { quantile, smoothStep } from '../signal/statistics.ts';
import type { Shape } from './calibration.ts';

/** Standard deviations in cells: of the window for a spot, for the limb's movement, and for the blush and the noise. */
const WINDOWS = { spot: 1, limb: 3, wide: 4 };
/** A spot's power over what chance gives, from which it shows at all, and in full. */
const SIGNIFICANT = [3, 8] as const;
/** Of the median cell's texture. It keeps blank skin, and the direction along an edge, at rest. */
const RIDGE = 0.2;

/** A Gaussian blur, with the edges repeated. */
function blur(values: Float32Array, { width, height }: Size, deviation: number): Float32Array {
  const reach = Math.ceil(2.5 * deviation);
  const taps = Array.from({ length: 2 * reach + 1 }, (_, at) =>
    Math.exp(-0.5 * ((at - reach) / deviation) ** 2),
  );
  const total = taps.reduce((a, b) => a + b);
  const pass = (from: Float32Array, stride: number, length: number) =>
    from.map((_, at) => {
      const place = Math.floor(at / stride) % length;
      let sum = 0;
      for (let away = -reach; away <= reach; away++)
        sum += taps[away + reach] * from[at + Math.max(-place, Math.min(length - 1 - place, away)) * stride];
      return sum / total;
    });
  return pass(pass(values, 1, width), width, height);
}

const times = (a: Float32Array, b: Float32Array) => a.map((value, at) => value * b[at]);

/**
 * A shape, in cells, for each of `changes`: the brightness that one unit of a coordinate adds to the `picture`.
 * `noise` is the same for a coordinate that nothing follows.
 */
export function throbShapes(
  size: Size,
  picture: Float32Array,
  changes: readonly Float32Array[],
  noise: Float32Array,
): Shape[] {
  const [gx, gy] = [
    [1, size.width],
    [size.width, size.height],
  ].map(([stride, length]) =>
    picture.map((_, at) => {
      const place = Math.floor(at / stride) % length;
      return place > 0 && place < length - 1 ? (picture[at + stride] - picture[at - stride]) / 2 : 0;
    }),
  );
  const texture = gx.map((x, at) => x * x + gy[at] ** 2);
  const ridge = RIDGE * quantile(texture, 0.5) + 1e-3;
  /** Lucas-Kanade in a Gaussian window. */
  const flowOf = (change: Float32Array, deviation: number): Shape => {
    const [xx, xy, yy, bx, by] = [
      [gx, gx],
      [gx, gy],
      [gy, gy],
      [gx, change],
      [gy, change],
    ].map(([a, b]) => blur(times(a, b), size, deviation));
    const under = xx.map((_, at) => (xx[at] + ridge) * (yy[at] + ridge) - xy[at] ** 2);
    return [
      under.map((value, at) => (xy[at] * by[at] - (yy[at] + ridge) * bx[at]) / value),
      under.map((value, at) => (xy[at] * bx[at] - (xx[at] + ridge) * by[at]) / value),
    ];
  };
  /** The change less the limb's movement and the blush, and the power of the limb's part. */
  const split = (change: Float32Array) => {
    const [x, y] = flowOf(change, WINDOWS.limb);
    const unmoved = change.map((value, at) => value + gx[at] * x[at] + gy[at] * y[at]);
    const blush = blur(unmoved, size, WINDOWS.wide);
    return {
      rest: unmoved.map((value, at) => value - blush[at]),
      limb: change.map((value, at) => value - unmoved[at]),
    };
  };
  const powerOf = (parts: Float32Array[], deviation: number) =>
    blur(
      new Float32Array(area(size)).map(
        (_, at) => parts.reduce((sum, part) => sum + part[at] ** 2, 0) / parts.length,
      ),
      size,
      deviation,
    );
  const parts = changes.map(split);
  // At an outline the limb's movement is fitted badly, so what is left there must exceed that movement itself.
  const limb = powerOf(
    parts.map((part) => part.limb),
    WINDOWS.limb,
  );
  const chance = powerOf([split(noise).rest], WINDOWS.wide);
  const shares = powerOf(
    parts.map(({ rest }) => rest),
    WINDOWS.spot,
  ).map((power, at) => smoothStep(power / (chance[at] + limb[at] / SIGNIFICANT[0]), ...SIGNIFICANT) || 0);
  return parts.map(({ rest }) => {
    const [x, y] = flowOf(rest, WINDOWS.spot);
    return [times(x, shares), times(y, shares)];
  });
}
