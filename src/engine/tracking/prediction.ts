// Where a part will be next, from its movement so far.
import type { Point } from './search.ts';

/** While it is lost, its speed is trusted for about five frames. */
const FADE = 0.8;
/** A step may differ from the predicted one by this share of it, and by this share of the part's size. */
const [OF_STEP, OF_SIZE] = [0.15, 0.2];

const ZERO = { x: 0, y: 0 };

export const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

/** In pixels and frames. */
export class Prediction {
  lostFrames = 0;
  private acceleration: Point | undefined;
  /** The recent error of the prediction. */
  private error = 0;

  constructor(
    public place: Point,
    public velocity: Point | undefined,
  ) {}

  get next(): Point {
    const { place, velocity = ZERO, acceleration = ZERO, lostFrames } = this;
    const frames = (1 - FADE ** (lostFrames + 1)) / (1 - FADE);
    const along = (axis: 'x' | 'y') => place[axis] + frames * (velocity[axis] + acceleration[axis]);
    return { x: along('x'), y: along('y') };
  }

  /** The scale of the next prediction's error, for a part of this size. */
  spread(size: number): number {
    const { velocity, error, lostFrames } = this;
    return velocity
      ? (1 + lostFrames) * (OF_SIZE * size + Math.max(error, OF_STEP * distance(velocity, ZERO)))
      : size * (1 + lostFrames);
  }

  take(place: Point | undefined): void {
    if (!place) {
      this.lostFrames++;
      return;
    }
    const { velocity: before, acceleration, lostFrames } = this;
    const velocity = {
      x: (place.x - this.place.x) / (1 + lostFrames),
      y: (place.y - this.place.y) / (1 + lostFrames),
    };
    if (before) this.error += (distance(place, this.next) / (1 + lostFrames) - this.error) / 2;
    // Half of the last acceleration is kept, since a second difference is mostly noise in a slow movement.
    const latest =
      before && lostFrames === 0 ? { x: velocity.x - before.x, y: velocity.y - before.y } : undefined;
    this.acceleration =
      latest && acceleration
        ? { x: (latest.x + acceleration.x) / 2, y: (latest.y + acceleration.y) / 2 }
        : latest;
    this.velocity = velocity;
    this.place = place;
    this.lostFrames = 0;
  }
}
