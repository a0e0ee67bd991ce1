// What the analysis of a clip's movement gives. Times are true seconds from the first frame.
import type { Region } from '../image/frame.ts';
import type { Course } from './course.ts';
import type { Doubt } from './doubts.ts';
import type { Path } from './path.ts';
import type { ModeKind } from './response/response.ts';
import type { PhaseRamp } from './rolling-shutter.ts';
import type { Place } from './strongest-place.ts';
import type { TileShape } from './tile-shape.ts';

export const MOST_MODES = 24;

export interface TimeSpan {
  readonly startSeconds: number;
  readonly endSeconds: number;
}

/** A mode without its dense shape. The span is from where it first shows to where it last does. */
export interface ModeSummary extends TimeSpan {
  readonly kind: ModeKind;
  /** Of a sweep, where its response is largest. Of a damped mode, the natural frequency. */
  readonly hz: number;
  /** Zero to peak at the strongest place: of a decay, at its start; of a random response, √2 times the RMS. */
  readonly amplitudePx: number;
  /** From 0 to 1: about the share of such findings that are right. */
  readonly confidence: number;
  readonly doubts: readonly Doubt[];
  /** Where it is strongest, in fractions of the frame. */
  readonly region: Region;
  /** How far the frequency strays over the clip, RMS. */
  readonly wanderHz: number;
  /** For `decaying` and `random`: the share of critical damping, with one standard error of it and of the frequency. */
  readonly dampingRatio?: number;
  readonly dampingError?: number;
  readonly hzError?: number;
  /** For a `sweep`: its range, and whether `hz` is a resonance within it. */
  readonly lowHz?: number;
  readonly highHz?: number;
  readonly isResonance?: boolean;
  /** The frequency behind an alias, when the readout time settles it. */
  readonly trueHz?: number;
  /** Set when the frequency is `order` times that of the mode with index `mode`. */
  readonly harmonicOf?: { readonly mode: number; readonly order: number };
  /** The whole picture moves together, as it does when the camera shakes. */
  readonly movesAsOne: boolean;
}

/** A sweep at one moment. */
export interface SweepPoint {
  readonly hz: number;
  readonly amplitudePx: number;
}

export interface FoundMode {
  readonly summary: ModeSummary;
  readonly shape: TileShape;
  readonly place: Place;
  readonly ramp?: PhaseRamp;
  /** Its peak's power over the detector's threshold. */
  readonly margin: number;
  /** It has a doubt of its own, and not only one that all the findings share. */
  readonly isDoubted: boolean;
  /** In playing time, as `path` is. */
  readonly courses: readonly Course[];
  /** Of its strongest place, over the segment where it is strongest. */
  readonly path: Path;
  /** That path comes from the thumbnail, and the tiles there have none worth plotting. */
  readonly isStandIn?: boolean;
  /** In the order of time. */
  readonly sweep?: readonly SweepPoint[];
  /** The strongest free decay, which starts at `amplitudePx`. */
  readonly decay?: TimeSpan;
}

/** A rhythm in the footage that is no movement. */
export interface Artifact {
  readonly hz: number;
  readonly cause: 'flicker' | 'keyframes' | 'repeats';
}
