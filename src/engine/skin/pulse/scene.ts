// Sorts the patches into skin and surroundings, and measures how the skin moves.

import { LeastSquares } from '../../signal/least-squares.ts';
import type { Series } from '../../signal/series.ts';
import { mean, mix, quantile, stepsOf } from '../../signal/statistics.ts';
import { skinOfHead } from '../face/complexion.ts';
import type { Face } from '../face/search.ts';
import { isSkin } from '../hue.ts';
import { type Lattice, placeOf } from '../lattice.ts';
import { HEAD_SIDE } from '../sampler.ts';
import { dropJolts, spikeRate } from './jolts.ts';
import { favorQuiet, type Patch, readPatch, type Weighted } from './patches.ts';

export const DARKEST = 26;
const BRIGHTEST = 238;
const FEWEST_AROUND = 6;
/** With no face, movement is told as if one were this wide. */
const PATCHES_A_FACE = 10;
const FEWEST_IN_PART = 8;
/** A face that ranges over this share of its side sweeps its surroundings. They count if no noisier than so many times the skin. */
const [SWEEP, MOST_RESTLESS] = [0.03, 8];

export interface Scene {
  readonly skin: Weighted;
  /** The skin, and parts of it where the pulse may be clearer. */
  readonly parts: readonly Weighted[];
  /** Empty when there is too little of it. It shows what the light does. */
  readonly around: Weighted;
  /** Steps of the skin's movement along each axis, as shares of a face's side. */
  readonly movement: readonly Float64Array[];
  readonly isDark: boolean;
  /** For patches that do not move with the skin: along each axis, how a unit of movement changes red, green and blue. */
  readonly slopesOf?: (patch: Patch) => number[][];
  readonly keyframeHz: number | undefined;
}

const isLit = ({ color, latest }: Patch) => [color, latest].every(([y]) => y > DARKEST && y < BRIGHTEST);
const couldBeSkin = (patch: Patch) =>
  isLit(patch) && [patch.color, patch.latest].every(([, cb, cr]) => isSkin(cb, cr));

const asLight = (patches: Patch[]) =>
  patches.length < FEWEST_AROUND ? [] : favorQuiet(patches.map((patch) => [1, patch]));

function withParts(
  rate: number,
  patches: Weighted,
  tests: ((patch: Patch) => boolean)[],
): Pick<Scene, 'skin' | 'parts' | 'keyframeHz'> {
  const keyframeHz = spikeRate(dropJolts(patches.map(([, patch]) => patch)), rate);
  const skin = favorQuiet(patches);
  const parts = tests
    .map((test) => patches.filter(([, patch]) => test(patch)))
    .filter((part) => part.length >= FEWEST_IN_PART);
  return { skin, keyframeHz, parts: [skin, ...parts.map(favorQuiet)] };
}

/** After its colors, the series holds the face's x, y and angle. */
export function faceScene(series: Series, lattice: Lattice, face: Face): Scene {
  const first = lattice.columns * lattice.rows;
  const planes = [0, 1, 2].map((plane) =>
    Float32Array.from({ length: HEAD_SIDE ** 2 }, (_, at) => series.latest(3 * (first + at) + plane)),
  );
  const shares = skinOfHead(planes, HEAD_SIDE);
  const skin = [...shares.entries()]
    .filter(([, share]) => share > 0.5)
    .map(([at, share]) => {
      // The pulse is strongest in the brow and the cheeks.
      const away = Math.hypot(
        (at % HEAD_SIDE) / HEAD_SIDE - 0.48,
        Math.floor(at / HEAD_SIDE) / HEAD_SIDE - 0.42,
      );
      return [share / (1 + (away / 0.27) ** 4), readPatch(series, first + at)] as const;
    })
    .filter(([, patch]) => isLit(patch));
  const far = Array.from({ length: first }, (_, at) => at).filter((at) => {
    const [x, y] = placeOf(lattice, at % lattice.columns, Math.floor(at / lattice.columns));
    return (
      at % 2 === 0 &&
      (Math.abs(x - face.x) > 0.7 * face.side + lattice.stepPx || y < face.y - face.side - lattice.stepPx)
    );
  });
  const pose = [0, 1, 2].map((at) => series.read(3 * (first + HEAD_SIDE ** 2) + at));
  const [x, y, angle] = pose.map(stepsOf);
  const sweeps = pose.slice(0, 2).some((path) => Math.max(...path) - Math.min(...path) > SWEEP * face.side);
  const skinNoises = skin.map(([, { noise }]) => noise);
  const mostNoise = sweeps ? MOST_RESTLESS * quantile(skinNoises, 0.5) : Infinity;
  const around = far
    .map((at) => readPatch(series, at))
    .filter((patch) => isLit(patch) && patch.noise < mostNoise);
  return {
    ...withParts(series.rate, skin, [({ index }) => index - first < 0.36 * HEAD_SIDE ** 2]),
    around: asLight(around),
    movement: [mix([[1 / face.side, x]]), mix([[1 / face.side, y]]), mix([[0.5, angle]])],
    isDark: mean(planes[0]) < DARKEST + 6,
  };
}

/** The flow of the patches' own picture. */
function flowOf(skin: Weighted, slopesOf: (patch: Patch) => number[][]): Float64Array[] {
  const fit = new LeastSquares(3, skin[0][1].steps[1].length);
  for (const [, patch] of skin)
    fit.add([...slopesOf(patch).map((slopes) => slopes[1]), 1, ...patch.steps[1]]);
  const flows = fit.solve(1e-3);
  return [0, 1].map((axis) => Float64Array.from(flows, (flow) => flow[axis]));
}

/** With no face, skin is what has its hue. `shares` says how far each patch has been seen to pulse. */
export function facelessScene(series: Series, lattice: Lattice, shares: ArrayLike<number>): Scene {
  const { columns, rows } = lattice;
  const patches = Array.from({ length: columns * rows }, (_, at) => readPatch(series, at));
  const isCandidate = patches.map(couldBeSkin);
  const candidates = patches.filter((_, at) => isCandidate[at]);
  const redness = ({ level }: Patch) => level[0] / level[1];
  const ruddy = quantile(candidates.map(redness), 0.67);
  const { skin, ...rest } = withParts(
    series.rate,
    candidates.map((patch) => [0.15 + Math.max(0, shares[patch.index]), patch]),
    [
      (patch) => redness(patch) >= ruddy,
      ({ index }) => index % columns < 0.4 * columns,
      ({ index }) => index % columns >= 0.6 * columns,
    ],
  );
  const slopesOf = ({ index }: Patch) =>
    [
      [-Number(index % columns > 0), Number(index % columns < columns - 1)],
      [-columns, columns],
    ].map((ends) => {
      const [from, to] = ends.map((step) => (patches[index + step] ?? patches[index]).level);
      return to.map((level, at) => (PATCHES_A_FACE / 2) * Math.log(level / from[at]));
    });
  // Patches at the skin's edge hold some of it.
  const around = patches.filter(
    (patch, at) => isLit(patch) && [0, -1, 1, -columns, columns].every((step) => !isCandidate[at + step]),
  );
  return {
    skin,
    ...rest,
    around: asLight(around),
    movement: skin.length >= 6 ? flowOf(skin, slopesOf) : [],
    slopesOf,
    isDark: patches.filter(({ latest }) => latest[0] <= DARKEST).length > 0.8 * patches.length,
  };
}
