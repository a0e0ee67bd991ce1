// Takes frames, measures each once, and gives what the analyses find. A clip is analyzed segment by segment as it
// is read. A camera is analyzed over its last seconds, whenever it is asked.

import type { Region, Size } from '../image/frame.ts';
import { frameBytes, WHOLE_FRAME } from '../image/frame.ts';
import { Workspace } from '../image/workspace.ts';
import { pathOf } from '../modal-analysis/path.ts';
import { findSlowModes } from '../modal-analysis/segment.ts';
import type { SegmentMode } from '../modal-analysis/segment-modes.ts';
import type { Band, MotionRecord, Segment, Tracks } from '../record/record.ts';
import { Recorder } from '../record/recorder.ts';
import { Timeline } from '../record/timeline.ts';
import { toneAt } from '../signal/analytic.ts';
import { differencesOf } from '../signal/periodogram.ts';
import type { BlushUpdate } from '../skin/pulse/blush-track.ts';
import type { TileGrid } from '../tracking/tile-grid.ts';
import { type BreathOptions, type Counted, countBreaths } from './breathing.ts';
import { ClipAnalysis, type ClipSegment } from './clip-analysis.ts';
import { type LightFindings, lightOf } from './light.ts';
import { MovementAnalysis, type MovementFindings } from './movement.ts';
import { type PersonFindings, PersonMeter } from './person.ts';

/** Live, few modes are looked for, since each takes time. */
const LIVE_MODES = 3;
/** True seconds between analyses of the slow record, which changes slowly. */
const SLOW_EVERY = 1.5;
/** A movement has stopped when its last two cycles, or two seconds, have under this share of its amplitude. */
const STOPPED_SHARE = 0.15;

export interface AnalyzerOptions extends Size {
  /** Movement is looked for in all of them, and a pulse in the first. None: the whole frame. */
  readonly regions?: readonly Region[];
  readonly captureFps?: number | null;
  readonly readoutMs?: number;
  readonly isLive: boolean;
  /** What is measured. With people, the face model must have been loaded. */
  readonly people: boolean;
  readonly movement: boolean;
  /** Hears each segment of a clip's record, which is valid during the call. */
  onSegment?(tracks: Tracks): void;
  /** Hears all that the analysis of a clip's movement is given, which is valid during the call. */
  onRecord?(segment: ClipSegment): void;
  /** Hears a clip's blush as it becomes known. */
  onBlush?(update: BlushUpdate): void;
}

/** All that was found, as plain data. Times and frequencies are true ones, but in a `Path` or a `Course`. */
export interface Findings {
  readonly isLive: boolean;
  readonly frameCount: number;
  readonly fps: number;
  readonly seconds: number;
  /** Seconds of playing time to a true second, and the first frame's timestamp. */
  readonly slowdown: number;
  readonly firstUs: number;
  /** The frames, and the true seconds, that the movement's findings rest on. */
  readonly watched: { readonly frames: number; readonly seconds: number };
  readonly grid?: TileGrid;
  readonly movement?: MovementFindings;
  readonly light?: LightFindings;
  readonly person?: PersonFindings;
  /** One for each window in which they could be counted, earliest first. */
  readonly breaths: readonly Counted[];
  /** A sway of a short clip's whole scene. */
  readonly sway?: Counted;
}

function isGoingOn(
  latest: MotionRecord,
  slowdown: number,
  { record, response, place }: SegmentMode,
): boolean {
  if (response.kind === 'decaying') return true;
  const cycles = response.ridge[response.ridge.length - 1];
  const samples = Math.round(Math.max(2 / cycles, Math.min(2 * slowdown * record.rate, record.length / 4)));
  // The mode's own record may be a part of the latest.
  const lastSeconds = record.startSeconds + ((response.spans.at(-1)?.[1] ?? 0) + 2 * samples) / record.rate;
  if (lastSeconds < latest.startSeconds + latest.length / latest.rate) return false;
  const { x, y } = pathOf(record, place.tiles);
  const amplitude = (count: number) =>
    Math.hypot(...[x, y].flatMap((values) => toneAt(differencesOf(values).subarray(-count), cycles).phasor));
  return amplitude(samples) > STOPPED_SHARE * amplitude(record.length);
}

export class Analyzer {
  private readonly space: Workspace;
  private readonly frame: number;
  private readonly timeline: Timeline;
  private readonly recorder: Recorder | undefined;
  private readonly person: PersonMeter | undefined;
  private readonly clip = new ClipAnalysis();
  private slow: { seconds: number; modes: SegmentMode[]; record: MotionRecord } | undefined;
  private since = { frames: 0, seconds: 0 };

  constructor(
    kernels: WebAssembly.Module,
    private readonly options: AnalyzerOptions,
  ) {
    const { width, height, isLive } = options;
    const size = { width, height };
    const regions = options.regions?.length ? options.regions : [WHOLE_FRAME];
    const space = new Workspace(width);
    this.frame = space.reserve(frameBytes(size));
    this.timeline = new Timeline(options.captureFps);
    if (options.movement)
      this.recorder = new Recorder(space, space.view(this.frame, size), {
        regions,
        onSegment: isLive ? undefined : this.takeSegment.bind(this),
      });
    if (options.people)
      this.person = new PersonMeter(space, this.frame, size, regions[0], isLive, options.onBlush);
    space.allocate(kernels);
    this.space = space;
  }

  /** `frame` is I420. Without people, only its luma is read. */
  push(frame: Uint8Array, timestampUs: number): void {
    const { timeline, options } = this;
    this.space.bytes.set(
      options.people ? frame : frame.subarray(0, options.width * options.height),
      this.frame,
    );
    timeline.advance(timestampUs);
    if (timeline.isBreak && options.isLive) {
      this.since = { frames: timeline.frameCount - 1, seconds: timeline.seconds };
      this.slow = undefined;
    }
    this.person?.measure(timeline);
    this.recorder?.record(timeline);
  }

  get playingSeconds(): number {
    return this.timeline.seconds;
  }

  /** The pulse meter has a rate. Live, this is quick to ask, unlike `read`. */
  get hasPulse(): boolean {
    return this.person?.hasPulse ?? false;
  }

  /** The record of the last seconds, valid until the next frame. */
  latest(band: Band): MotionRecord | undefined {
    return this.recorder?.latest(band);
  }

  /** Live, of the last seconds. Of a clip, it ends the analysis. */
  read(): Findings {
    const { recorder } = this;
    const last = this.latest('fast');
    const findings = this.findings(last);
    this.person?.blush?.draft();
    const { nominalFps, slowdown } = this.timeline;
    if (!recorder) return findings;
    if (this.options.isLive) return last ? { ...findings, ...this.analyzeLive(recorder, last) } : findings;
    recorder.close();
    return { ...findings, ...this.clip.finish(nominalFps, slowdown, this.options.readoutMs) };
  }

  /** An early look at a clip's last segment. It leaves the analysis as it is. */
  peek(): Findings {
    const last = this.latest('fast');
    const movement = new MovementAnalysis(LIVE_MODES);
    this.person?.blush?.draft();
    const record = last && movement.addFast(last, true);
    const { breaths, sway } = record ? countBreaths(record, record.length, this.breathOptions) : {};
    return {
      ...this.findings(last),
      movement: this.finish(movement),
      breaths: breaths ? [breaths] : [],
      sway,
    };
  }

  private finish(movement: MovementAnalysis): MovementFindings {
    return movement.finish(this.timeline.nominalFps, this.timeline.slowdown, this.options.readoutMs);
  }

  private findings(last: MotionRecord | undefined): Findings {
    const { timeline, recorder, options, since } = this;
    const { slowdown, nominalFps, frameCount, firstUs } = timeline;
    const person = this.person?.findings;
    const pulseHz = person?.pulse.state === 'ok' ? person.pulse.hz : undefined;
    const light = last && options.people ? lightOf(last, slowdown, pulseHz) : undefined;
    const watched = {
      frames: frameCount - since.frames,
      seconds: (timeline.seconds - since.seconds) / slowdown,
    };
    return {
      isLive: options.isLive,
      frameCount,
      fps: frameCount > 1 ? slowdown * nominalFps : 0,
      seconds: timeline.seconds / slowdown,
      slowdown,
      firstUs,
      watched,
      grid: recorder && {
        frame: recorder.grid.frame,
        columns: recorder.grid.columns,
        rows: recorder.grid.rows,
        tiles: recorder.grid.tiles,
      },
      light,
      person,
      breaths: [],
    };
  }

  private get breathOptions(): BreathOptions {
    const { person, timeline, options } = this;
    return {
      slowdown: timeline.slowdown,
      isLive: options.isLive,
      face: person?.face,
      pulseHz: person?.hintedHz,
    };
  }

  private takeSegment(segment: Segment): void {
    const { options, timeline } = this;
    const { record, band, isLast } = segment;
    const whole = { ...segment, ...this.breathOptions, hasPeople: options.people };
    options.onRecord?.(whole);
    this.clip.add(whole);
    if (band === 'fast') options.onSegment?.({ record, originUs: timeline.firstUs, isContinued: !isLast });
  }

  private analyzeLive(recorder: Recorder, fast: MotionRecord): Pick<Findings, 'movement' | 'breaths'> {
    const { slowdown, seconds } = this.timeline;
    const slow = recorder.hasSlowRecord ? recorder.latest('slow') : undefined;
    const movement = new MovementAnalysis(LIVE_MODES);
    movement.addFast(fast, !slow, (mode) => isGoingOn(fast, slowdown, mode));
    if (slow) {
      if (!this.slow || seconds - this.slow.seconds > SLOW_EVERY * slowdown)
        this.slow = {
          seconds,
          record: slow,
          modes: findSlowModes(slow, LIVE_MODES).filter((mode) => isGoingOn(slow, slowdown, mode)),
        };
      // The record's samples have moved on since, but the modes keep their own times.
      movement.addSlow({ ...slow, startSeconds: this.slow.record.startSeconds }, this.slow.modes);
    }
    const record = slow ?? fast;
    const { breaths } = this.options.people ? countBreaths(record, record.length, this.breathOptions) : {};
    return { movement: this.finish(movement), breaths: breaths ? [breaths] : [] };
  }
}
