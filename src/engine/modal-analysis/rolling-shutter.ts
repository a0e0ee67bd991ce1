import { minimize } from '../signal/minimize.ts';
import { along, polar } from '../signal/tone.ts';
import { rectanglesOf, type TileGrid } from '../tracking/tile-grid.ts';
import { chiSquare, denoise, pool, SIGNIFICANT, scaled, type TileShape } from './tile-shape.ts';

/** A phase that changes evenly across the picture. */
export interface PhaseRamp {
  /** Down the rows, or along them for a clip that was turned. */
  readonly axis: 'x' | 'y';
  /** Cycles from one edge of the frame to the other. */
  readonly cycles: number;
}

const LEAST_LINES = 5;
/** The ramp must explain this share of the shape, and leave no more than this share of what a plain shape leaves. */
const [LEAST_FIT, MOST_LEFT] = [0.8, 0.4];
/** Of the coarse search. The coherence's main lobe is at least a cycle wide. */
const STEPS_A_CYCLE = 4;

const positionOf = ({ tiles }: TileGrid, tile: number, axis: 'x' | 'y') =>
  tiles[tile][axis] + tiles[tile][axis === 'x' ? 'width' : 'height'] / 2 - 0.5;

/** The shape as if all its lines had been taken at the moment of the frame's middle one. */
export const withoutRamp = (shape: TileShape, grid: TileGrid, { axis, cycles }: PhaseRamp): TileShape =>
  shape.map((own, tile) => {
    const angle = -2 * Math.PI * cycles * positionOf(grid, tile, axis);
    return own && scaled(own, polar(1, angle));
  });

/** A rolling shutter takes each line later than the last, so a rigid part's phase runs across the picture. */
export function findPhaseRamp(measured: TileShape, grid: TileGrid): PhaseRamp | undefined {
  const shape = denoise(measured, grid).map((pooled, tile) => pooled && measured[tile]);
  const fits = (['y', 'x'] as const).flatMap((axis) => {
    const count = axis === 'x' ? grid.columns : grid.rows;
    const [width, height] = axis === 'x' ? [1, grid.rows] : [grid.columns, 1];
    const lines = rectanglesOf(grid, width, height, false)
      .map((line) => ({
        at: positionOf(grid, line[0], axis),
        ...pool(
          line.map((tile) => shape[tile]),
          4,
          0.15,
        ),
      }))
      .filter((line) => chiSquare(line) > SIGNIFICANT);
    if (lines.length < LEAST_LINES) return [];
    // Each line counts by its movement alone, so that a few with much texture do not decide.
    const energy = lines.reduce((sum, { x, y }) => sum + Math.sqrt(along(x, x) + along(y, y)), 0);
    const coherence = (cycles: number, some = lines) => {
      const sums = [0, 0, 0, 0];
      for (const { at, x, y } of some) {
        const cos = Math.cos(2 * Math.PI * cycles * at);
        const sin = Math.sin(2 * Math.PI * cycles * at);
        sums[0] += x[0] * cos + x[1] * sin;
        sums[1] += x[1] * cos - x[0] * sin;
        sums[2] += y[0] * cos + y[1] * sin;
        sums[3] += y[1] * cos - y[0] * sin;
      }
      return (Math.hypot(...sums) / energy) ** 2;
    };
    const steps = Array.from(
      { length: STEPS_A_CYCLE * count },
      (_, step) => step / STEPS_A_CYCLE - count / 2,
    );
    const scores = steps.map((each) => coherence(each));
    const near = steps[scores.indexOf(Math.max(...scores))];
    // `minimize` ignores gains of under a thousandth, hence the scale.
    const [cycles] = minimize(([each]) => -1e3 * coherence(each), [near], [0.5 / STEPS_A_CYCLE]);
    const score = coherence(cycles);
    // A shape that only changes sign, as a beam's does, fits the ramps both ways alike.
    const plain = Math.max(coherence(0), coherence(-cycles));
    // Two rigid parts that are out of phase make a step, which a ramp fits nearly as well.
    const stepped = Math.max(
      ...lines.map(
        (_, at) =>
          (Math.sqrt(coherence(0, lines.slice(0, at))) + Math.sqrt(coherence(0, lines.slice(at)))) ** 2,
      ),
    );
    return score > Math.max(LEAST_FIT, stepped) && 1 - score < MOST_LEFT * (1 - plain)
      ? { axis, cycles, score }
      : [];
  });
  const [best] = fits.sort((a, b) => b.score - a.score);
  if (!best) return undefined;
  // A wave that travels has a ramp too, but seldom moves each line as one, and all lines by as much.
  const level = withoutRamp(shape, grid, best).filter((each) => each !== undefined);
  const total = level.reduce((sum, each) => sum + chiSquare(each) - 1.5, 0);
  return chiSquare(pool(level)) > LEAST_FIT * total ? { axis: best.axis, cycles: best.cycles } : undefined;
}

/** Cycles of ramp that the measurement may be off by. */
const SLACK = 0.08;

/**
 * The ramp is the true frequency times the readout time, and the readout takes one frame at most. So a ramp beyond
 * `cycles` a frame proves an alias. Its sign tells nothing alone, since the clip may have been turned over.
 */
export const provesAlias = (ramp: PhaseRamp, cycles: number): boolean =>
  Math.abs(ramp.cycles) > cycles + SLACK;

/** The frequency, in cycles a frame, that appears as `cycles` and makes this ramp. `readout` is a share of the frame period. */
export function unfold(ramp: PhaseRamp, cycles: number, readout: number): number | undefined {
  const estimate = Math.abs(ramp.cycles) / readout;
  const whole = Math.round(estimate);
  const candidates = [whole - 1, whole, whole + 1]
    .flatMap((zone) => [zone - cycles, zone + cycles])
    .filter((each) => each > 0);
  const [best, next] = candidates.sort((a, b) => Math.abs(a - estimate) - Math.abs(b - estimate));
  const tolerance = SLACK / readout + 0.1 * estimate;
  if (Math.abs(best - estimate) > tolerance) return undefined;
  // Where two are as near, the sign decides, for rows read from the top: the ramp runs backward under a multiple of the rate.
  const isAbove = (frequency: number) => Math.abs((frequency % 1) - cycles) < 1e-9;
  const isTie = Math.abs(next - estimate) < Math.abs(best - estimate) + SLACK / readout;
  return isTie && isAbove(best) !== ramp.cycles > 0 ? next : best;
}
