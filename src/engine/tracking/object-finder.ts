// Finds an object again by its coarse look and its predicted place. It is far less exact than a template, but holds
// while the object spins, blurs or crosses another ground.
import { area } from '../image/frame.ts';
import { Appearance, type MatchBuffers, MOST_REACH, SCORES } from './appearance.ts';
import type { Box, FoundObject } from './object.ts';
import { Palette } from './palette.ts';
import { distance, type Prediction } from './prediction.ts';
import { localMaxima, type Point } from './search.ts';
import type { Pose } from './template.ts';
import type { View } from './view.ts';

/** Why a part has no place in a frame. */
export type Gap = 'hidden' | 'outside' | 'ambiguous' | 'blank' | 'reference';

/** Samples of the look that is searched for, and of the one that places it. */
const [COARSE_SAMPLES, FINE_SAMPLES] = [250, 500];
/** Of the frame's diagonal: the step from one frame to the next that a search should reach. */
const FARTHEST = { share: 0.2, leastPx: 128 };
const CANDIDATES = 8;
/** The most discordance of a match at its predicted place. Far from it, a match must be about as good as usual. */
const MOST_DISCORD = 0.55;
/** Added to the usual discordance, it is the amount that makes a match e times less likely. */
const LEAST_SCALE = 0.05;
/** Nats by which the best match must beat the next: odds of 4.5 to 1. */
const CLEAR_LEAD = 1.5;
/** A place that differs by less from the first frame holds what was there then. */
const UNCHANGED = 0.1;
/** Radians. A look that changes by less than `UNCHANGED` over this turn is round, and has no angle. */
const TELLING_TURN = 0.6;
/** Nor has one whose colors fit worse than this, as in a shadow. */
const TELLING_DISCORD = 0.15;
/** A sharp object matches over about its own size. Over so many times that, it is a streak. */
const STREAK = 1.25;
/** After so many frames, a lost part is looked for far away in only every fourth. */
const EAGER_FRAMES = 10;

interface Match {
  readonly pose: Pose;
  readonly discord: number;
  readonly showsTurn: boolean;
}

export const turnedBy = ({ x, y, re, im }: Pose, angle: number): Pose => ({
  x,
  y,
  re: re * Math.cos(angle) - im * Math.sin(angle),
  im: im * Math.cos(angle) + re * Math.sin(angle),
});

/** The negative logarithm of a bivariate Cauchy density, whose long tail allows for a bounce. */
const surprise = (away: number, spread: number) => 1.5 * Math.log1p((away / spread) ** 2);

/** To the vertex of a parabola through the costs a step to each side, but no further than a step. */
function descend(cost: (pose: Pose) => number, moved: (steps: number) => Pose): Pose {
  const [before, here, after] = [-1, 0, 1].map((steps) => cost(moved(steps)));
  return moved(
    (before - after) / (2 * Math.max(before + after - 2 * here, Math.abs(before - after) / 2, 1e-3)),
  );
}

export class ObjectFinder {
  readonly box: Box;
  readonly hasOutline: boolean;
  /** The last match did. */
  showsTurn = false;
  private readonly isRound: boolean;
  private readonly size: number;
  private readonly coarse: Appearance;
  private readonly fine: Appearance;
  private usualDiscord = 0.07;
  private hasLookAlikes = false;
  private hasLeft = false;

  constructor(
    buffers: MatchBuffers,
    private readonly first: View,
    box: Box | FoundObject,
  ) {
    this.hasOutline = 'has' in box;
    this.box = box;
    this.size = Math.sqrt(area(box));
    const palette = new Palette(first, box);
    this.coarse = new Appearance(
      buffers,
      first,
      box,
      palette,
      COARSE_SAMPLES,
      Math.max(FARTHEST.leastPx, FARTHEST.share * Math.hypot(first.size.width, first.size.height)) /
        MOST_REACH,
    );
    this.fine = new Appearance(buffers, first, box, palette, FINE_SAMPLES);
    this.isRound = this.fine.compare(first, turnedBy({ ...box, re: 1, im: 0 }, TELLING_TURN))[0] < UNCHANGED;
  }

  /** `expected` is the predicted pose of the box. */
  find(view: View, expected: Pose, prediction: Prediction): Pose | Gap {
    const { size, usualDiscord } = this;
    const spread = prediction.spread(size);
    const usual = 2 * usualDiscord + LEAST_SCALE;
    // After a gap, the prediction vouches for less.
    const vouched = prediction.lostFrames > 0 ? 0.5 : 1;
    const away = ({ pose }: Match) => distance(pose, expected);
    const fits = (match: Match) =>
      match.discord <
        usual +
          (vouched * (MOST_DISCORD - usual)) /
            (1 + (away(match) / Math.min(2 * spread, size + spread / 2)) ** 2) &&
      !this.isGround(view, match.pose, match.discord);
    const near = this.refine(view, expected);
    // No other object can be this close to the prediction.
    const isSure = 2 * Math.max(spread, away(near)) < size && near.discord < usual && fits(near);
    const matches = isSure
      ? [near]
      : [near, ...this.candidates(view, expected, prediction).map((pose) => this.refine(view, pose))].filter(
          fits,
        );
    // The closer the best match is, the more a small difference tells.
    const scale = Math.min(usualDiscord, ...matches.map(({ discord }) => discord)) + LEAST_SCALE / 2;
    const cost = (match: Match) => match.discord / scale + surprise(away(match), spread);
    const [best, ...others] = matches.sort((a, b) => cost(a) - cost(b));
    // Later in a gap the prediction says little, so its first frame gives the reason.
    if (best || prediction.lostFrames === 0) this.hasLeft = !this.isInside(view, best?.pose ?? expected);
    if (!best || this.hasLeft) return this.hasLeft ? 'outside' : 'hidden';
    const rivals = others.filter((other) => this.areApart(view, best, other));
    this.hasLookAlikes ||= rivals.some(({ discord }) => discord < best.discord + scale);
    // Among look-alikes only the movement tells which is which, and a gap breaks that chain.
    const isAstray = this.hasLookAlikes && away(best) > (prediction.lostFrames > 0 ? size / 2 : 3 * spread);
    if (isAstray || (rivals.length > 0 && cost(rivals[0]) < cost(best) + CLEAR_LEAD)) return 'ambiguous';
    this.usualDiscord += (best.discord - usualDiscord) / 10;
    this.showsTurn = best.showsTurn;
    const pose = this.middleOfBlur(view, best, prediction.velocity);
    for (const appearance of [this.coarse, this.fine]) appearance.learn(view, pose);
    return pose;
  }

  /** A streak matches about as well all along itself, and the object's place is its middle. */
  private middleOfBlur(view: View, { pose, discord }: Match, { x, y }: Point = { x: 0, y: 0 }): Pose {
    const speed = Math.hypot(x, y);
    if (2 * speed < this.size) return pose;
    const at = (px: number) => ({ ...pose, x: pose.x + (px * x) / speed, y: pose.y + (px * y) / speed });
    // The ends are where the match has lost half of its worth.
    const [from, to] = [-1, 1].map((way) => {
      let px = 0;
      while (Math.abs(px) < speed + this.size && this.fine.compare(view, at(px))[0] < (1 + discord) / 2)
        px += way * this.fine.grid.step;
      return px;
    });
    return to - from > STREAK * this.size ? at((from + to) / 2) : pose;
  }

  /** It fits worse a little way off in every direction, which a piece of an edge does not. */
  isPinned(view: View, pose: Pose): boolean {
    const discordAt = (px: number, way: number) =>
      this.fine.compare(view, { ...pose, x: pose.x + px * Math.cos(way), y: pose.y + px * Math.sin(way) })[0];
    const least = discordAt(0, 0) + UNCHANGED;
    return (
      this.hasOutline ||
      [...Array(12).keys()].every((at) => discordAt(this.size / 4, (at * Math.PI) / 6) > least)
    );
  }

  private isInside({ size }: View, { x, y }: Point): boolean {
    const { width, height } = this.box;
    return Math.min(x, size.width - x) > 0.45 * width && Math.min(y, size.height - y) > 0.45 * height;
  }

  /** They are two objects, and not two places along one that is blurred. */
  private areApart(view: View, { pose: a }: Match, { pose: b, discord }: Match): boolean {
    const between = (share: number) => ({ ...a, x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) });
    return (
      2 * distance(a, b) > this.size &&
      [0.3, 0.5, 0.7].some((share) => this.fine.compare(view, between(share))[0] > discord + UNCHANGED)
    );
  }

  /** It is more like what was there in the first frame, while the object was elsewhere, than like the object. */
  private isGround(view: View, pose: Pose, discord = 0): boolean {
    const { fine, first, box, size } = this;
    return (
      distance(pose, box) > size &&
      fine.compare(view, pose, { look: fine.lookAt(first, pose) })[0] < Math.max(UNCHANGED, discord)
    );
  }

  /** The best places of a coarse search. The nearer ones go first among equals. */
  private candidates(view: View, expected: Pose, prediction: Prediction): Pose[] {
    const { step } = this.coarse.grid;
    const { lostFrames } = prediction;
    const reach = lostFrames < EAGER_FRAMES || lostFrames % 4 === 0 ? MOST_REACH : MOST_REACH / 4;
    const { re, im } = expected;
    const [across, down] = (['x', 'y'] as const).map((axis) => {
      const side = view.size[axis === 'x' ? 'width' : 'height'];
      const middle = Math.max(0, Math.min(side, expected[axis]));
      const [from, to] = [Math.max(0, middle - reach * step), Math.min(side, middle + reach * step)];
      return { middle: (from + to) / 2, length: to - from };
    });
    // The window turns with the object, and must still cover those bounds.
    const [width, height] = [
      Math.abs(re) * across.length + Math.abs(im) * down.length,
      Math.abs(im) * across.length + Math.abs(re) * down.length,
    ].map((px) => Math.min(2 * reach, Math.floor(px / step)) + 1);
    const poseAt = (at: number): Pose => {
      const [u, v] = [(at % width) - (width - 1) / 2, Math.floor(at / width) - (height - 1) / 2];
      return {
        x: across.middle + step * (re * u - im * v),
        y: down.middle + step * (im * u + re * v),
        re,
        im,
      };
    };
    const scores = this.coarse
      .compare(view, { x: across.middle, y: down.middle, re, im }, { places: { width, height } })
      .map((discord) => 1 - discord);
    const spread = prediction.spread(this.size);
    return localMaxima(scores, width, 1 - MOST_DISCORD)
      .map((at) => ({ pose: poseAt(at), score: scores[at] }))
      .map(({ pose, score }) => ({
        pose,
        cost: surprise(distance(pose, expected), spread) - score / LEAST_SCALE,
      }))
      .sort((a, b) => a.cost - b.cost)
      .slice(0, 8 * CANDIDATES)
      .map(({ pose }) => pose)
      .filter((pose) => !this.isGround(view, pose))
      .slice(0, CANDIDATES);
  }

  /** Descends along each axis and the turn, in steps that shrink. */
  private refine(view: View, start: Pose): Match {
    const { fine, size } = this;
    const byBoth = (pose: Pose) => fine.compare(view, pose, { score: SCORES.both })[0];
    // An outline fits at several angles, so only the colors can tell the turn.
    const byColor = (pose: Pose) => fine.compare(view, pose, { score: SCORES.color })[0];
    let pose = start;
    for (const px of [2, 1, 0.5].map((share) => share * fine.grid.step)) {
      pose = descend(byBoth, (by) => ({ ...pose, x: pose.x + by * px }));
      pose = descend(byBoth, (by) => ({ ...pose, y: pose.y + by * px }));
      if (!this.isRound) pose = descend(byColor, (by) => turnedBy(pose, (2 * by * px) / size));
    }
    const showsTurn = !this.isRound && byColor(pose) < TELLING_DISCORD;
    if (!showsTurn) pose = { ...pose, re: start.re, im: start.im };
    return { pose, discord: fine.compare(view, pose)[0], showsTurn };
  }
}
