// Finds the faces, and keeps hold of one. The detector is too slow and too jittery for every frame, so it
// only finds and checks, and a template does the following.
import { type Region, WHOLE_FRAME } from '../../image/frame.ts';
import type { LatticeSampler } from '../lattice.ts';
import { CERTAIN, type Face, FaceSearch, isSameFace, windowsOver } from './search.ts';
import { Template } from './template.ts';

export const MOST_FACES = 8;
/** Seconds between searches of a window, once every window has had its first. */
const SEARCH_SECONDS = { withoutFace: 0.35, longWithout: 1, withFace: 1.5 };
/** After so many searches with no face, the scene is taken for one of things. */
const EAGER_SEARCHES = 60;
const CHECK_SECONDS = 1.8;
const RENEW_SECONDS = 0.4;
const TEMPLATE_SECONDS = 2;
const [LEAST_LIKENESS, STILL_LIKENESS] = [0.7, 0.97];
/** A face is given up after this long with no likeness, or this long with no word from the detector, unless it lies still. */
const [LOST_SECONDS, UNCONFIRMED_SECONDS] = [0.7, 8];
/** Of the face's side. Further from the detector's face than this, the template starts anew. */
const MOST_DRIFT = 0.2;

export class FaceFollower {
  face: Face | undefined;
  /** How this frame's face follows the last one's: smoothly, with a jump, or as another face or none. */
  change: 'moved' | 'jumped' | 'new' = 'new';
  /** The detector has been certain of this face. */
  isCertain = false;
  /** Only a face whose middle lies in here is followed. */
  within: Region = WHOLE_FRAME;
  /** Whether to go on looking for other faces while one is held. */
  listsFaces = true;
  private readonly search: FaceSearch;
  private readonly windows: Face[];
  /** What each window held when it was last searched. */
  private found: Face[][] = [];
  private searched = 0;
  private template: Template | undefined;
  private speed = [0, 0];
  private readonly since = { search: 0, check: 0, renewal: 0, likeness: 0, confirmation: 0 };

  constructor(private readonly sampler: LatticeSampler) {
    this.search = new FaceSearch(sampler);
    this.windows = windowsOver(sampler.frame);
  }

  /** All that were seen of late, the followed one first. */
  get faces(): Face[] {
    const all = [this.face ?? [], ...this.found].flat();
    return all
      .filter((face, at) => all.findIndex((other) => isSameFace(face, other)) === at)
      .slice(0, MOST_FACES);
  }

  start(): void {
    this.face = undefined;
    this.found = [];
    this.searched = 0;
    this.advance(0);
    this.change = 'new';
  }

  advance(seconds: number): void {
    const { since } = this;
    for (const key of Object.keys(since) as (keyof typeof since)[]) since[key] += seconds;
    this.change = 'moved';
    if (this.face) this.follow(this.face);
    if (this.face && !this.listsFaces && since.confirmation < UNCONFIRMED_SECONDS / 2) return;
    const isFirstSweep = this.searched < this.windows.length;
    const state = this.face
      ? 'withFace'
      : this.searched < this.windows.length + EAGER_SEARCHES
        ? 'withoutFace'
        : 'longWithout';
    if (isFirstSweep || since.search > SEARCH_SECONDS[state]) this.searchNext(isFirstSweep);
  }

  private isWanted({ x, y }: Face): boolean {
    const { within, sampler } = this;
    const [across, down] = [x / sampler.frame.width - within.x, y / sampler.frame.height - within.y];
    return across >= 0 && across <= within.width && down >= 0 && down <= within.height;
  }

  private searchNext(isFirstSweep: boolean): void {
    this.since.search = 0;
    for (let tries = 0; tries < this.windows.length; tries++) {
      const turn = this.searched++;
      // After the first sweep every other look is at the whole frame, where a face most often is.
      const index = isFirstSweep
        ? turn % this.windows.length
        : (turn % 2) * ((turn >> 1) % this.windows.length);
      const faces = this.search.facesIn(this.windows[index]);
      this.found[index] = faces ?? [];
      const [largest] = this.found[index]
        .filter((face) => this.isWanted(face))
        .sort((a, b) => b.side - a.side);
      const isDoubted = this.since.confirmation > UNCONFIRMED_SECONDS / 2;
      if (largest && (!this.face || (isDoubted && !isSameFace(largest, this.face))))
        this.hold(largest, 'new');
      this.isCertain ||= Boolean(
        faces?.some((face) => this.face && isSameFace(face, this.face) && face.score > CERTAIN),
      );
      if (faces) return;
    }
  }

  private hold(face: Face | undefined, change: 'jumped' | 'new'): void {
    this.face = face;
    this.change = change;
    if (change === 'new') this.isCertain = false;
    this.template = face && new Template(this.sampler, face);
    this.speed = [0, 0];
    Object.assign(this.since, { check: 0, renewal: 0, likeness: 0, confirmation: 0 });
    if (face) return;
    this.found = [];
    this.searched = 0;
  }

  private follow(last: Face): void {
    const { since, speed } = this;
    const template = this.template as Template;
    const { face, likeness } = template.follow({ ...last, x: last.x + speed[0], y: last.y + speed[1] });
    const isAlike =
      likeness > LEAST_LIKENESS && isSameFace(face, last) && Math.abs(Math.log(face.side / last.side)) < 0.2;
    this.speed = isAlike ? [0.7 * (face.x - last.x), 0.7 * (face.y - last.y)] : [0, 0];
    if (isAlike) {
      this.face = face;
      since.likeness = 0;
      if (since.renewal > RENEW_SECONDS) {
        template.renew(face, Math.min(1, since.renewal / TEMPLATE_SECONDS));
        since.renewal = 0;
      }
    } else {
      this.change = 'jumped';
    }
    if (since.check > (isAlike ? CHECK_SECONDS : 0.1)) this.check(isAlike ? face : last, isAlike);
    if (
      since.likeness > LOST_SECONDS ||
      (since.confirmation > UNCONFIRMED_SECONDS && likeness < STILL_LIKENESS) ||
      !this.isWanted(last)
    )
      this.hold(undefined, 'new');
  }

  private check(face: Face, isAlike: boolean): void {
    this.since.check = 0;
    const seen = this.search.confirm(face);
    if (!seen) return;
    this.since.confirmation = 0;
    this.isCertain ||= seen.score > CERTAIN;
    const drift = Math.hypot(seen.x - face.x, seen.y - face.y, 0.7 * (seen.side - face.side));
    if (!isAlike || drift > MOST_DRIFT * face.side) this.hold(seen, 'jumped');
  }
}
