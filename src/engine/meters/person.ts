// Follows the face and the skin of one region, and the pulse in their color.
import { planeLayouts, type Region, type Size } from '../image/frame.ts';
import type { Workspace } from '../image/workspace.ts';
import type { Timeline } from '../record/timeline.ts';
import { placeOf } from '../skin/lattice.ts';
import { BlushRecorder } from '../skin/pulse/blush-recorder.ts';
import type { BlushUpdate } from '../skin/pulse/blush-track.ts';
import { PulseTracker, WINDOW_SECONDS } from '../skin/pulse/tracker.ts';
import { SkinSampler } from '../skin/sampler.ts';
import { adviceFor, PulseMeter, type PulseWave } from './pulse.ts';
import type { Rate, Reading } from './reading.ts';

export interface PersonFindings {
  /** The followed one first. */
  readonly faces: readonly Region[];
  /** The detector is certain of the followed face. */
  readonly isCertain: boolean;
  /** Of the followed face, in radians clockwise from upright. */
  readonly faceAngle: number;
  /** With no face to point at: the patches that follow the pulse. */
  readonly skin: readonly Region[];
  /** The last frame had something that could be skin. */
  readonly hasSkin: boolean;
  readonly pulse: Reading;
  /** The pulse's change in green, as a share of its level, zero to peak. */
  readonly pulseAmplitude: number;
  /** The rate that the skin's color hints at, even when it is too faint for a reading. */
  readonly hintedHz?: number;
  /** While the pulse is being measured: what would help, if anything is amiss. */
  readonly advice?: string;
  readonly pulseRates: readonly Rate[];
  readonly wave?: PulseWave;
}

export class PersonMeter {
  readonly blush: BlushRecorder | undefined;
  private readonly sampler: SkinSampler;
  private readonly tracker: PulseTracker;
  private readonly pulse: PulseMeter;
  private readonly corner: { x: number; y: number };
  /** The last that were seen, since a clip may end without them. */
  private lastFaces: { faces: Region[]; angle: number; isCertain: boolean } = {
    faces: [],
    angle: 0,
    isCertain: false,
  };

  /** `frame` is the address of an I420 frame. */
  constructor(
    space: Workspace,
    frame: number,
    private readonly size: Size,
    region: Region,
    private readonly isLive: boolean,
    onBlush?: (update: BlushUpdate) => void,
  ) {
    const evenBelow = (share: number, side: number) =>
      Math.min(2 * Math.round((share * side) / 2), (side - 1) & ~1);
    const corner = { x: evenBelow(region.x, size.width), y: evenBelow(region.y, size.height) };
    const own = planeLayouts({
      width: Math.max(1, Math.min(Math.round(region.width * size.width), size.width - corner.x)),
      height: Math.max(1, Math.min(Math.round(region.height * size.height), size.height - corner.y)),
    });
    const inputs = planeLayouts(size).map(({ offset, width }, index) => {
      const shift = Math.min(index, 1);
      return space.view(
        frame + offset + (corner.y >> shift) * width + (corner.x >> shift),
        own[index],
        width,
      );
    });
    this.corner = corner;
    this.sampler = new SkinSampler(space, inputs);
    this.tracker = new PulseTracker(this.sampler.frameLattice);
    this.pulse = new PulseMeter(isLive);
    const placement = { ...corner, frameWidth: size.width };
    this.blush = onBlush && new BlushRecorder(this.tracker, this.sampler.frameLattice, placement, onBlush);
  }

  /** Measures the frame that `timeline` has just been advanced to. */
  measure({ isBreak, elapsed, slowdown, timeUs }: Timeline): void {
    const { sampler, tracker } = this;
    // A time-lapse shows no pulse, and its hours must not be filled with samples.
    const seconds = Math.min(elapsed / slowdown, WINDOW_SECONDS);
    tracker.push(sampler.measure(isBreak ? undefined : seconds), seconds);
    this.pulse.take(tracker.state);
    const { face, faces, isCertain } = sampler.follower;
    this.blush?.take(timeUs, seconds, face);
    if (face || this.isLive)
      this.lastFaces = {
        faces: faces.map(({ x, y, side }) => this.squareAt(x, y, side)),
        angle: face?.angle ?? 0,
        isCertain: isCertain || (!this.isLive && this.lastFaces.isCertain),
      };
  }

  get face(): Region | undefined {
    return this.lastFaces.faces[0];
  }

  get hasPulse(): boolean {
    return this.pulse.reading.state === 'ok';
  }

  get hintedHz(): number | undefined {
    return this.pulse.hintedHz;
  }

  get findings(): PersonFindings {
    const { pulse, tracker, lastFaces } = this;
    const lattice = this.sampler.frameLattice;
    const beat = tracker.state?.beat;
    const { reading } = pulse;
    const patches =
      lastFaces.faces.length === 0 && reading.state === 'ok' ? [...tracker.pulsatility.shares.entries()] : [];
    return {
      faces: lastFaces.faces,
      isCertain: lastFaces.isCertain,
      faceAngle: lastFaces.angle,
      skin: patches
        .filter(([, share]) => share > 0.5)
        .map(([at]) =>
          this.squareAt(
            ...placeOf(lattice, at % lattice.columns, Math.floor(at / lattice.columns)),
            lattice.stepPx,
          ),
        ),
      hasSkin: Boolean(tracker.recorder.scene?.skin.length),
      pulse: reading,
      pulseAmplitude: beat?.amplitude ?? 0,
      hintedHz: pulse.hintedHz,
      advice: tracker.state && adviceFor(tracker.state),
      pulseRates: pulse.series,
      wave: pulse.wave,
    };
  }

  /** A square around a place in the region, in fractions of the frame. */
  private squareAt(x: number, y: number, side: number): Region {
    const { corner, size } = this;
    return {
      x: (corner.x + x - side / 2) / size.width,
      y: (corner.y + y - side / 2) / size.height,
      width: side / size.width,
      height: side / size.height,
    };
  }
}
