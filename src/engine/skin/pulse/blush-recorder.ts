// Turns the pulse estimator's work on a clip into its blush, piece by piece. Each piece is filtered both ways with
// the seconds around it, so the blush has no lag and is whole from the first frame.
import type { Face } from '../face/search.ts';
import type { Lattice } from '../lattice.ts';
import { qualityFor, stepOf, visibility, wholeWave } from './blush.ts';
import { type BlushPiece, type BlushUpdate, VALUES_A_SAMPLE } from './blush-track.ts';
import { RECENT_SECONDS } from './recent.ts';
import { CHANNELS, RATE } from './record.ts';
import { type PulseState, type PulseTracker, WINDOW_SECONDS } from './tracker.ts';

/** True seconds: of a piece, before it for the filter, and after it for a faint pulse to prove itself. */
const [PIECE_SECONDS, BEHIND_SECONDS, AHEAD_SECONDS] = [12, 3, 14];
/** What is not yet final is told as a draft: first after so many true seconds, and then at this interval. */
const DRAFT_SECONDS = { first: 4, every: 2 };
/** Frames that come faster than this are taken together. It leaves room for jitter at the record's own rate. */
const SHORTEST_SECONDS = 0.7 / RATE;
/** A piece has a pulse if the live blush would have shown in so many seconds around it, or in this share, or if it was once so probable. */
const ENOUGH = { seconds: 3, share: 0.3, probability: 0.97 };

interface Sample {
  timeUs: number;
  /** True seconds from the first frame. */
  seconds: number;
  /** Of the record's channels, since the sample before. */
  readonly steps: Float64Array;
  face: Face | undefined;
  state: PulseState | undefined;
}

/** Where the measured region's corner lies in the frame, and the frame's width, in pixels. */
export interface Placement {
  readonly x: number;
  readonly y: number;
  readonly frameWidth: number;
}

/** The state that shows the pulse best, if there is enough of one. */
function clearestOf(samples: readonly Sample[]): PulseState | undefined {
  const seconds = samples[samples.length - 1].seconds - samples[0].seconds;
  const states = samples.flatMap(({ state }) => (state && visibility(state) > 0 ? state : []));
  const shown = (seconds * states.reduce((sum, state) => sum + visibility(state), 0)) / samples.length;
  const isCertain = states.some(({ beat }) => (beat?.probability ?? 0) > ENOUGH.probability);
  const clarity = ({ beat, watched }: PulseState) =>
    beat ? beat.probability * Math.min(watched, WINDOW_SECONDS) * Math.log1p(beat.ratio) : 0;
  return isCertain || shown > Math.min(ENOUGH.seconds, ENOUGH.share * seconds)
    ? states.reduce((a, b) => (clarity(b) > clarity(a) ? b : a))
    : undefined;
}

export class BlushRecorder {
  private samples: Sample[] = [];
  /** The first sample that no final piece has covered, and the number of those pieces. */
  private first = 0;
  private count = 0;
  private draftSeconds = DRAFT_SECONDS.first;

  constructor(
    private readonly tracker: PulseTracker,
    private readonly lattice: Lattice,
    private readonly placement: Placement,
    private readonly tell: (update: BlushUpdate) => void,
  ) {}

  /** Call it after the tracker has taken each frame. `elapsed` is the true time since the last. */
  take(timeUs: number, elapsed: number, face: Face | undefined): void {
    const { samples, tracker } = this;
    const [before, last] = [samples.at(-2), samples.at(-1)];
    const seconds = (last?.seconds ?? 0) + elapsed;
    const now = { timeUs, seconds, face, state: tracker.state };
    if (before && last && last.seconds - before.seconds < SHORTEST_SECONDS) Object.assign(last, now);
    else samples.push({ ...now, steps: new Float64Array(CHANNELS) });
    const { steps } = samples[samples.length - 1];
    for (let at = 0; at < CHANNELS; at++) steps[at] += tracker.recorder.steps[at];

    const endSeconds = samples[this.first].seconds + PIECE_SECONDS;
    if (seconds > endSeconds + AHEAD_SECONDS) this.settle(endSeconds);
    else if (seconds >= this.draftSeconds) this.draft();
  }

  /** Tells all that is not yet final. At a clip's end, that completes it. */
  draft(): void {
    const { samples } = this;
    if (samples.length === 0) return;
    this.draftSeconds = samples[samples.length - 1].seconds + DRAFT_SECONDS.every;
    this.tell({ from: this.count, pieces: [this.pieceUpTo(samples.length - 1)] });
  }

  private settle(endSeconds: number): void {
    const { samples } = this;
    const end = samples.findIndex(({ seconds }) => seconds >= endSeconds);
    this.tell({ from: this.count++, pieces: [this.pieceUpTo(end)] });
    const kept = samples.findIndex(({ seconds }) => seconds >= endSeconds - BEHIND_SECONDS);
    this.samples = samples.slice(kept);
    this.first = end - kept;
    this.draft();
  }

  /** It ends on the sample that the next one starts with. */
  private pieceUpTo(end: number): BlushPiece {
    const { samples, first, lattice } = this;
    const own = samples.slice(first, end + 1);
    const bounds = { startUs: samples[first].timeUs, endUs: samples[end].timeUs };
    const best = clearestOf(samples);
    const beat = best?.beat;
    if (!beat) return bounds;
    const stops = samples.filter(({ state }, at) => state?.isLost && !samples[at - 1]?.state?.isLost);
    // A stop is known only some seconds after it.
    const isOver = ({ state, seconds }: Sample) =>
      state?.isLost ||
      stops.some((stop) => stop.seconds > seconds && stop.seconds < seconds + RECENT_SECONDS);
    const isSeen = (sample: Sample) => Boolean(sample.face) === Boolean(best.face) && !isOver(sample);
    const period = (samples[samples.length - 1].seconds - samples[0].seconds) / (samples.length - 1);
    const wave = wholeWave(
      Float64Array.from(samples, (sample) => (isSeen(sample) ? stepOf(sample.steps, beat) : 0)),
      beat.hz * period,
      qualityFor(beat),
    );
    const values = new Float32Array(VALUES_A_SAMPLE * own.length);
    for (const [at, sample] of own.entries()) {
      const { face } = sample;
      const place = face ? [...this.inWidths(face.x, face.y, face.side), face.angle] : [];
      if (isSeen(sample)) values.set([wave[first + at], ...place], VALUES_A_SAMPLE * at);
    }
    const [x, y, stepPx] = this.inWidths(lattice.x, lattice.y, lattice.stepPx);
    // With no face, skin is told by its pulse, which is known best at the end.
    const patches = best.face
      ? undefined
      : { lattice: { ...lattice, x, y, stepPx }, shares: this.tracker.pulsatility.shares.slice() };
    const timesUs = Float64Array.from(own, ({ timeUs }) => timeUs);
    return { ...bounds, pulse: { hz: beat.hz, timesUs, values, patches } };
  }

  private inWidths(x: number, y: number, length: number): number[] {
    const { placement } = this;
    return [placement.x + x, placement.y + y, length].map((px) => px / placement.frameWidth);
  }
}
