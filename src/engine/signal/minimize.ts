const MOST_ROUNDS = 60;
/** Of the first steps. */
const FINEST = 0.02;

/** A local minimum by compass search: each coordinate's step grows while it helps, and shrinks when it does not. */
export function minimize(
  cost: (point: number[]) => number,
  start: readonly number[],
  firstSteps: readonly number[],
): number[] {
  const steps = [...firstSteps];
  let point = [...start];
  let least = cost(point);
  for (
    let round = 0;
    round < MOST_ROUNDS && steps.some((step, at) => Math.abs(step) > FINEST * firstSteps[at]);
    round++
  ) {
    for (const [at, step] of steps.entries()) {
      const way = [1, -1].find((sign) => {
        const next = point.with(at, point[at] + sign * step);
        const value = cost(next);
        if (!(value < least - 1e-3)) return false;
        [point, least] = [next, value];
        return true;
      });
      steps[at] *= way ? 1.3 * way : 0.5;
    }
  }
  return point;
}
