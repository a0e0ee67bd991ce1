// Reference regions taken as one rigid body, whose shift and turn are the camera's.
import { invert } from '../signal/least-squares.ts';
import { principalAxes } from '../signal/tensor.ts';
import type { Point } from './search.ts';

/** A reference region in one frame, in pixels. */
export interface Anchor {
  /** Its middle in the first frame, and now. */
  readonly home: Point;
  readonly place: Point;
  readonly angle: number;
  /** Its size over its first, less 1. */
  readonly growth: number;
  /** The inverse covariance of x, y, angle and growth, along the first frame's axes. */
  readonly information: readonly (readonly number[])[];
}

/** The least information along one axis, as a share of that along the other, for a shift to be known. */
const LEAST_ASPECT = 1e-3;
/** Gauss-Newton steps. The problem is linear but for the turn. */
const STEPS = 3;

const turned = ({ x, y }: Point, angle: number): Point => ({
  x: x * Math.cos(angle) - y * Math.sin(angle),
  y: x * Math.sin(angle) + y * Math.cos(angle),
});

export interface Camera {
  /** Takes a place in this frame back to the first frame's axes. */
  undo(place: Point): Point;
  readonly angle: number;
}

export const STILL: Camera = { undo: (place) => place, angle: 0 };

/**
 * Undefined if the anchors do not fix both axes. It minimizes Σ rᵀ·information·r over the anchors' residuals r, which is as good as aligning all
 * their pixels at once.
 */
export function fitRigidBody(anchors: readonly Anchor[]): Camera | undefined {
  if (anchors.length === 0) return undefined;
  const pivot = anchors[0].home;
  let { place: shift, angle } = anchors[0];
  const undo = ({ x, y }: Point) => {
    const arm = turned({ x: x - shift.x, y: y - shift.y }, -angle);
    return { x: pivot.x + arm.x, y: pivot.y + arm.y };
  };
  for (let step = 0; step < STEPS; step++) {
    const normal = [0, 1, 2].map(() => [0, 0, 0]);
    const rhs = [0, 0, 0];
    for (const { home, place, information, ...own } of anchors) {
      const back = undo(place);
      const twist = own.angle - angle;
      const residual = [
        back.x - home.x,
        back.y - home.y,
        Math.atan2(Math.sin(twist), Math.cos(twist)),
        own.growth,
      ];
      const jacobian = [
        [1, 0, 0, 0],
        [0, 1, 0, 0],
        [pivot.y - home.y, home.x - pivot.x, 1, 0],
      ];
      const form = (a: number[], b: number[]) =>
        information.reduce(
          (sum, row, j) => sum + a[j] * row.reduce((part, value, k) => part + value * b[k], 0),
          0,
        );
      for (const [j, column] of jacobian.entries()) {
        rhs[j] += form(column, residual);
        for (const [k, other] of jacobian.entries()) normal[j][k] += form(column, other);
      }
    }
    const [major, minor] = principalAxes([normal[0][0], normal[0][1], normal[1][1]]);
    if (!(minor.value > LEAST_ASPECT * major.value)) return undefined;
    // Anchors that cannot show a turn leave it as it is.
    normal[2][2] += 1e-6 * normal[2][2] + major.value;
    const [x, y, turn] = invert(normal).map((row) => row.reduce((sum, value, k) => sum + value * rhs[k], 0));
    const moved = turned({ x, y }, angle);
    shift = { x: shift.x + moved.x, y: shift.y + moved.y };
    angle += turn;
  }
  return { undo, angle };
}
