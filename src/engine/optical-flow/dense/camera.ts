// The part of a field in which the whole picture moves together: the camera's, as a rule. Besides a shift and
// a turn it may wobble from row to row, since a rolling shutter takes each row at another time.
import { area } from '../../image/frame.ts';
import { LeastSquares } from '../../signal/least-squares.ts';
import { quantile, smoothStep } from '../../signal/statistics.ts';
import type { FieldSolver } from './field-solver.ts';

/** Terms for each of u and v: see `removeCamera`. */
const TERMS = 6;
export const CAMERA_TERMS = 2 * TERMS;
const MOST_PATCHES = 200;
/** A patch goes with the whole when it is within this share of the field's typical movement. */
const TOLERANCE = 0.2;

export interface CameraFit {
  readonly terms: readonly number[];
  /** From 0 to 1: whether enough of the picture goes with them. */
  readonly belief: number;
}

/** The solver's last field, coarsely: each patch's regressors with its u and v, and its weight from 0 to 1. */
function patchesOf(solver: FieldSolver) {
  const { levels } = solver;
  const level = Math.max(
    1,
    levels.findIndex(({ field }) => area(field) <= MOST_PATCHES),
  );
  const { width } = levels[level].field;
  const centre = (at: number, cells: number) => ((2 * at + 1) * 2 ** level) / cells - 1;
  const patches = solver.places(level).map(({ x: u, y: v, information }, patch) => {
    const x = centre(patch % width, levels[0].field.width);
    const y = centre(Math.floor(patch / width), levels[0].field.height);
    return {
      sample: Float64Array.of(1, x, y, x * y, y * y, y * y * y, u, v),
      weight: information[0] + information[2],
      misfit: 1,
    };
  });
  // Patches vote by area, not by contrast, or one bold object would speak for the frame.
  const enough =
    0.02 *
      quantile(
        patches.map(({ weight }) => weight),
        0.9,
      ) +
    1e-30;
  for (const patch of patches) patch.weight /= patch.weight + enough;
  return patches;
}

export function fitCamera(solver: FieldSolver): CameraFit {
  const patches = patchesOf(solver);
  let [across, down]: number[][] = [];
  // By reweighting. The first rounds fit a shift and a turn alone, which no one object can bend to itself.
  for (let round = 0; round < 7; round++) {
    const fit = new LeastSquares(TERMS, 2);
    for (const { sample, weight, misfit } of patches)
      fit.add(sample, weight / ((round < 4 ? misfit : misfit * misfit) + 0.0005));
    if (round < 4)
      for (let term = 3; term < TERMS; term++)
        fit.add(new Float64Array(TERMS + 2).fill(1, term, term + 1), 1e9);
    [across, down] = fit.solve(1e-4);
    for (const patch of patches) {
      let u = 0;
      let v = 0;
      for (let term = 0; term < TERMS; term++) {
        u += across[term] * patch.sample[term];
        v += down[term] * patch.sample[term];
      }
      patch.misfit = Math.sqrt((patch.sample[TERMS] - u) ** 2 + (patch.sample[TERMS + 1] - v) ** 2);
    }
  }
  const energy = patches.reduce((sum, { sample }) => sum + sample[TERMS] ** 2 + sample[TERMS + 1] ** 2, 0);
  const reach = TOLERANCE * Math.sqrt(energy / patches.length);
  const agreeing = patches.filter(({ misfit }) => misfit < reach);
  const sum = (term: (sample: Float64Array) => number) =>
    agreeing.reduce((total, { sample, weight }) => total + weight * term(sample), 1e-30);
  const total = sum(() => 1);
  const covariance = (a: number, b: number) =>
    (sum((at) => at[a] * at[b]) - (sum((at) => at[a]) * sum((at) => at[b])) / total) / total;
  const [xx, xy, yy] = [covariance(1, 1), covariance(1, 2), covariance(2, 2)];
  // 1 for patches all over the frame. One object before a blank sky does not spread so, in its narrow direction.
  const spread = 1.5 * (xx + yy - Math.hypot(xx - yy, 2 * xy));
  const weightOf = (some: typeof patches) => some.reduce((all, { weight }) => all + weight, 1e-30);
  const share = total / weightOf(patches);
  // A camera moves everything. Where a good part stands still, the fit has only bent itself to some object.
  const stillShare =
    weightOf(patches.filter(({ sample }) => Math.hypot(sample[TERMS], sample[TERMS + 1]) < reach)) /
    weightOf(patches);
  const belief =
    smoothStep(share, 0.45, 0.6) * smoothStep(spread, 0.4, 0.6) * (1 - smoothStep(stillShare, 0.15, 0.3));
  return { terms: [...across, ...down], belief };
}
