// A fitted free decay beside the measured one, for a plot.
import { invert } from '../signal/least-squares.ts';
import { dot, mix } from '../signal/statistics.ts';
import { longAxis } from '../signal/tone.ts';
import type { FoundMode } from './finding.ts';
import type { Trajectory } from './trajectory.ts';

/**
 * The measured curve is the place's movement along its main direction, less its rest position and the other decaying
 * modes. The fitted one is A·e^(−ζωt)·cos(ω_d·t + φ), with A, ζ and ω as they are listed.
 */
export function decayCurve(
  mode: FoundMode,
  modes: readonly FoundMode[],
  { seconds, x, y }: Trajectory,
  slowdown: number,
) {
  const { decay, place, summary } = mode;
  const kept = [...seconds.keys()].filter(
    (at) =>
      decay &&
      seconds[at] / slowdown >= decay.startSeconds &&
      seconds[at] / slowdown <= decay.endSeconds &&
      !Number.isNaN(x[at]),
  );
  const all = [mode, ...modes.filter((other) => other !== mode && other.decay)];
  if (!decay || kept.length < 4 * all.length) return undefined;
  const { direction } = longAxis(place.movement.x, place.movement.y);
  const along = Float64Array.from(kept, (at) => Math.cos(direction) * x[at] + Math.sin(direction) * y[at]);
  const times = Float64Array.from(kept, (at) => seconds[at] / slowdown - decay.startSeconds);
  const basis = all.flatMap(({ summary: { hz, dampingRatio = 0 } }) => {
    const omega = 2 * Math.PI * hz;
    return [Math.cos, Math.sin].map((wave) =>
      times.map(
        (time) =>
          Math.exp(-dampingRatio * omega * time) * wave(omega * Math.sqrt(1 - dampingRatio ** 2) * time),
      ),
    );
  });
  basis.push(times.map(() => 1));
  const products = basis.map((each) => dot(each, along));
  const gram = basis.map((a, j) => basis.map((b, k) => dot(a, b) * (j === k ? 1 + 1e-9 : 1)));
  const weights = invert(gram).map((row) => dot(row, Float64Array.from(products)));
  const scale = summary.amplitudePx / Math.hypot(weights[0], weights[1]);
  return {
    seconds: Float64Array.from(kept, (at) => seconds[at]),
    measured: mix([[1, along], ...basis.slice(2).map((each, at) => [-weights[at + 2], each] as const)]),
    fitted: mix([0, 1].map((at) => [scale * weights[at], basis[at]] as const)),
  };
}
