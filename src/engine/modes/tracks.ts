// One mode over all the stretches of a clip.
import { mean } from '../signal/statistics.ts';
import type { Phasor } from '../signal/tone.ts';
import { type Course, valueAt } from './envelope.ts';
import { MOST_MODES } from './mode.ts';
import { likeness, type Peak, shapeProduct } from './peaks.ts';

/** Between stretches a frequency may move by this share. */
const DRIFT = 0.03;
const MOST_TRACKS = 4 * MOST_MODES;
/** Past this many courses a track keeps every other one, so that memory stays flat. */
const MOST_COURSES = 256;

export class Track {
  /** Of the clearest stretch. */
  ratio = 0;
  power = 0;
  stretches = 0;
  private courses: Course[] = [];
  private scale = 1;

  /** Courses are turned to the phase of this shape. */
  constructor(readonly shape: Float64Array) {}

  get lastHz(): number {
    return this.courses[this.courses.length - 1].hz;
  }

  add({ shape, ratio, power }: Peak, course: Course, slopes: Float64Array): void {
    // The course is the movement along its own shape, times that shape's energy.
    const [re, im] = shapeProduct(slopes, this.shape, shape);
    const size = Math.hypot(re, im) * Math.sqrt(shapeProduct(slopes, shape, shape)[0]) || 1;
    const terms = course.terms.map(
      ([k, a, b]) => [k, (a * re - b * im) / size, (a * im + b * re) / size] as const,
    );
    if (this.courses.length === MOST_COURSES) this.courses = this.courses.filter((_, at) => at % 2);
    this.courses.push({ ...course, terms });
    this.ratio = Math.max(this.ratio, ratio);
    this.power += power;
    this.stretches++;
  }

  /** Scales the track to an RMS of 1 while it is there, and gives its mean frequency and how far that strays. */
  finish(): { hz: number; wanderHz: number } {
    this.scale = 1;
    const samples = this.courses.flatMap((course) =>
      Array.from({ length: 200 }, (_, at) => {
        const time = course.start + (course.seconds * (at + 0.5)) / 200;
        const nudge = course.seconds / 4000;
        const [[a, b], [c, d]] = [valueAt(course, time), valueAt(course, time + nudge)];
        const turn = Math.atan2(a * d - b * c, a * c + b * d) / (2 * Math.PI) - course.hz * nudge;
        return { weight: a * a + b * b, hz: course.hz + (turn - Math.round(turn)) / nudge };
      }),
    );
    const energy = mean(samples.map(({ weight }) => weight)) || 1;
    const average = (term: (hz: number) => number) =>
      mean(samples.map(({ weight, hz }) => weight * term(hz))) / energy;
    const hz = average((each) => each);
    this.scale = 1 / Math.sqrt(energy);
    return { hz, wanderHz: Math.sqrt(average((each) => (each - hz) ** 2)) };
  }

  /** The movement is Re(shape · this). Zero in a stretch where the mode was not found; steady past the ends. */
  at(time: number, clipSeconds: number): Phasor {
    const within = Math.max(0, Math.min(clipSeconds, time));
    const slack = (course: Course) => 0.02 * course.seconds;
    const course = this.courses.findLast(
      (each) => within >= each.start - slack(each) && within <= each.start + each.seconds + slack(each),
    );
    if (!course) return [0, 0];
    const [re, im] = valueAt(course, time);
    return [this.scale * re, this.scale * im];
  }
}

/** Adds one stretch's peaks to the tracks that they continue, or starts new ones. */
export function extendTracks(
  tracks: Track[],
  found: readonly { peak: Peak; course: Course }[],
  slopes: Float64Array,
): void {
  const free = new Set(tracks);
  for (const { peak, course } of found) {
    const gap = (track: Track) => Math.abs(track.lastHz - course.hz);
    const [same] = [...free]
      .filter((track) => gap(track) < DRIFT * course.hz + 1 / course.seconds)
      .filter((track) => gap(track) < 1 / course.seconds || likeness(slopes, track.shape, peak.shape) > 0.3)
      .sort((a, b) => gap(a) - gap(b));
    const track = same ?? new Track(peak.shape);
    if (!free.delete(track)) tracks.push(track);
    track.add(peak, course, slopes);
  }
  tracks.sort((a, b) => b.power - a.power).splice(MOST_TRACKS);
}
