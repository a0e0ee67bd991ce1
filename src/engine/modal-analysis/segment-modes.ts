// The modes of one segment, each with its place and its doubts.

import type { MotionRecord } from '../record/record.ts';
import { type Flicker, folded } from './artifacts.ts';
import type { Doubt } from './doubts.ts';
import type { Oscillation } from './oscillations.ts';
import {
  misfitRatio,
  misfitsOf,
  withCodecError,
  withMisfitError,
  withoutStrays,
  withSpatialNoise,
} from './outliers.ts';
import type { Parameters } from './parameters.ts';
import { amplitudesOf, type Response } from './response/response.ts';
import { movesAsOne } from './rigid-motion.ts';
import { findPhaseRamp, type PhaseRamp, provesAlias, withoutRamp } from './rolling-shutter.ts';
import { coherentSupport, isClear, type Place, strongestPlace } from './strongest-place.ts';
import type { TileShape } from './tile-shape.ts';
import type { TileSpectra } from './tile-spectra.ts';

/** Cycles over the segment. Artifacts keep exact time. */
const ON_LINE = 0.3;
/** A keyframe's lines fall with their order, while the chance of meeting one grows. */
const HIGHEST_KEYFRAME_ORDER = 16;
/** The frames in which the cadence of predicted frames repeats. */
const CADENCES = [2, 3, 4];

export interface SegmentMode {
  /** What it was found in: the segment, a part of it, or a stand-in for tracks. */
  readonly record: MotionRecord;
  readonly isStandIn?: boolean;
  readonly isCoded: boolean;
  readonly response: Response;
  /** In pixels, where the response has its stated amplitude. */
  readonly shape: TileShape;
  /** The differences are Re(shape·analytic signal) / unit. */
  readonly unit: number;
  readonly motion: Oscillation['motion'];
  readonly place: Place;
  /** The mean square of the strongest place's amplitude over the segment, in px². */
  readonly power: number;
  /** The peak over the detector's threshold. */
  readonly margin: number;
  readonly doubts: readonly Doubt[];
  readonly ramp?: PhaseRamp;
}

/** What the footage itself does, apart from the scene. */
export interface Footage {
  readonly flicker?: Flicker;
  readonly keyframeInterval?: number;
  /** Repeated frames that were taken out, for each that is left. */
  readonly repeatCycles: number;
  readonly isCoded: boolean;
  /** The record has lost the frames' own rhythms. */
  readonly isDecimated: boolean;
}

function relativePower(response: Response): number {
  if (response.kind === 'random') return 1;
  const amplitudes = amplitudesOf(response);
  return amplitudes.reduce((sum, size) => sum + size * size, 0) / amplitudes.length / response.amplitude ** 2;
}

/**
 * The artifacts that could make a line at this frequency: by their own harmonics, or as a sideband of a stronger
 * movement at one of the `carriers`.
 */
export function suspectsAt(
  { cycles, ridge, kind, wander }: Response,
  { flicker, keyframeInterval, repeatCycles, isCoded, isDecimated }: Footage,
  carriers: readonly number[] = [],
): Doubt[] {
  const tolerance = ON_LINE / ridge.length;
  const isOn = (line: number, spacing: number, slack = 1) =>
    [-1, 1].some((side) => folded(cycles + side * line, spacing) < slack * tolerance);
  const isCadence = CADENCES.map((frames) => (1 + repeatCycles) / frames).some(
    (spacing) =>
      (kind !== 'decaying' && kind !== 'sweep' && isOn(0, spacing, 8)) ||
      carriers.some((line) => isOn(line, spacing, 2)),
  );
  const isKeyframes =
    keyframeInterval &&
    wander < tolerance &&
    kind === 'steady' &&
    cycles * keyframeInterval < HIGHEST_KEYFRAME_ORDER &&
    isOn(0, 1 / keyframeInterval);
  const suspects = {
    keyframes: isKeyframes || (isCoded && !isDecimated && isCadence),
    flicker: flicker && [1, 2, 3].some((order) => isOn(order * flicker.cycles, 1 / (keyframeInterval ?? 1))),
    repeats: repeatCycles > 0 && isOn(0, repeatCycles),
  };
  return (Object.keys(suspects) as (keyof typeof suspects)[]).filter((doubt) => suspects[doubt]);
}

/** Leaves out those that a codec's errors could have made. */
export function placeModes(
  spectra: TileSpectra,
  oscillations: readonly Oscillation[],
  footage: Footage,
  { codec }: Parameters,
): SegmentMode[] {
  if (oscillations.length === 0) return [];
  const { record } = spectra;
  const { grid } = record;
  const { isCoded, isDecimated } = footage;
  const misfits = misfitsOf(spectra);

  /** A peak must exceed a codec's errors, or else lie off its rhythms and show in several tiles. */
  const placeDespiteCodec = (measured: TileShape, isOnLine: boolean) => {
    const shape = withSpatialNoise(measured, grid);
    const share = isOnLine ? codec.onLine : codec.anywhere;
    const despite = (times: number) =>
      strongestPlace(withCodecError(shape, record, misfits, times * share), grid);
    const place = despite(codec.typical);
    // The worst errors are at most 1/√typical times those, so only a place in between needs a second search.
    if (isClear(place) && (isClear(place, codec.typical) || isClear(despite(1)))) return place;
    const faint =
      isOnLine || coherentSupport(shape, grid) < codec.support ? undefined : strongestPlace(shape, grid);
    return isClear(faint) ? faint : undefined;
  };

  const modes: SegmentMode[] = [];
  for (const { detection, ...oscillation } of oscillations) {
    const { response } = oscillation;
    const measured = withMisfitError(withoutStrays(oscillation.shape, spectra), record, misfits);
    const ramp = isDecimated ? undefined : findPhaseRamp(measured, grid);
    const shape = ramp ? withoutRamp(measured, grid, ramp) : measured;
    const suspects = suspectsAt(
      response,
      footage,
      modes.slice(0, 2).map((mode) => mode.response.cycles),
    );
    const place =
      isCoded || suspects.length > 0
        ? placeDespiteCodec(shape, suspects.length > 0)
        : strongestPlace(shape, grid);
    if (!place) continue;
    const doubts = place.amplitudePx < codec.largestPx ? suspects : [];
    if (ramp && provesAlias(ramp, response.cycles)) doubts.unshift('alias');
    if (movesAsOne(shape, grid, place)) doubts.push('camera');
    if (misfitRatio(place, record, misfits) > relativePower(response)) doubts.push('unexplained');
    const power = relativePower(response) * place.amplitudePx ** 2;
    modes.push({
      ...oscillation,
      record,
      isCoded,
      shape,
      place,
      power,
      margin: detection.margin,
      doubts,
      ramp,
    });
  }
  return modes;
}
