// The modes of one segment, each with its place and its doubts.

import type { MotionRecord } from '../record/record.ts';
import { boundsOf } from '../tracking/tile-grid.ts';
import { type Flicker, folded } from './artifacts.ts';
import type { Doubt } from './doubts.ts';
import type { Oscillation } from './oscillations.ts';
import {
  misfitRatio,
  misfitsOf,
  withCodecError,
  withMisfitError,
  withoutMisfits,
  withoutStrays,
  withSpatialNoise,
} from './outliers.ts';
import type { Parameters } from './parameters.ts';
import { amplitudesOf, type Response } from './response/response.ts';
import { movesAsOne } from './rigid-motion.ts';
import { findPhaseRamp, type PhaseRamp, provesAlias, withoutRamp } from './rolling-shutter.ts';
import { coherentSupport, type Place, strongestPlace } from './strongest-place.ts';
import { SIGNIFICANT, type TileShape } from './tile-shape.ts';
import type { TileSpectra } from './tile-spectra.ts';

/** Of one frame's misfit, the share that a codec may repeat at one frequency: anywhere, and on a rhythm of its own. */
const CODEC_SHARE = { anywhere: 0.1, onLine: 1.5 };
/** Cycles over the segment. Artifacts keep exact time. */
const ON_LINE = 0.3;
/** Pixels. Past the first, a movement gives false harmonics at its outline. Past the second, it disturbs tiles at any frequency. */
const NONLINEAR_PX = { harmonics: 0.2, all: 2 };
/** Past this, no codec or lamp makes a movement. */
const BEYOND_ARTIFACTS_PX = 1;
/** A mode under this share of the strongest is lost among that one's errors. */
const FAINTEST = 0.01;
const HIGHEST_ORDER = 12;
/** A keyframe's lines fall with their order, while the chance of meeting one grows. */
const HIGHEST_KEYFRAME_ORDER = 16;
/** The frames in which the cadence of predicted frames repeats. */
const CADENCES = [2, 3, 4];
/** Tiles that must move together, for a peak to stand that a codec's errors could match in size. */
const LEAST_SUPPORT = 3;

export interface SegmentMode {
  /** What it was found in: the segment, a part of it, or a stand-in for tracks. */
  readonly record: MotionRecord;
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
    repeats: repeatCycles > 0 && [0, ...carriers].some((line) => isOn(line, repeatCycles)),
  };
  return (Object.keys(suspects) as (keyof typeof suspects)[]).filter((doubt) => suspects[doubt]);
}

const isMultiple = ({ cycles, wander, ridge }: Response, of: Response, highest = HIGHEST_ORDER): boolean =>
  Array.from({ length: highest - 1 }, (_, at) => at + 2).some(
    (order) => Math.abs(folded(order * of.cycles) - cycles) < 1.5 / ridge.length + wander + order * of.wander,
  );

const isClear = (place: Place | undefined): boolean =>
  place !== undefined && (place.amplitudePx / place.errorPx) ** 2 > 2 * SIGNIFICANT;

export function placeModes(
  spectra: TileSpectra,
  oscillations: readonly Oscillation[],
  footage: Footage,
  _parameters: Parameters,
): SegmentMode[] {
  if (oscillations.length === 0) return [];
  const { record } = spectra;
  const { grid } = record;
  const { isCoded, isDecimated } = footage;
  const misfits = misfitsOf(spectra);
  const regions = boundsOf(grid.tiles);

  const accepted: Response[] = [];
  const isExpected = (response: Response) =>
    accepted.some((base) => base.cycles < response.cycles && isMultiple(response, base, 4));
  const locate = ({ response }: Oscillation, measured: TileShape) => {
    const carriers = accepted.slice(0, 2).flatMap((each) => (each === response ? [] : each.cycles));
    const suspects = suspectsAt(response, footage, carriers);
    let place: Place | undefined;
    if (isCoded || suspects.length > 0) {
      const shape = withSpatialNoise(measured, grid);
      place = strongestPlace(
        withCodecError(
          shape,
          record,
          misfits,
          suspects.length > 0 ? CODEC_SHARE.onLine : CODEC_SHARE.anywhere,
        ),
        grid,
      );
      if (!isClear(place)) place = suspects.length === 0 ? strongestPlace(shape, grid) : undefined;
      else return place && { place, suspects: place.amplitudePx < BEYOND_ARTIFACTS_PX ? suspects : [] };
      if (!isClear(place) || (!isExpected(response) && coherentSupport(shape, grid) < LEAST_SUPPORT))
        return undefined;
    }
    place ??= strongestPlace(measured, grid);
    return place && { place, suspects };
  };

  const located = oscillations
    .flatMap((oscillation) => {
      const measured = withMisfitError(withoutStrays(oscillation.shape, spectra), record, misfits);
      const ramp = isDecimated ? undefined : findPhaseRamp(measured, grid);
      const shape = ramp ? withoutRamp(measured, grid, ramp) : measured;
      const found = locate(oscillation, shape);
      if (found) accepted.push(oscillation.response);
      return found ? { oscillation, ramp, shape, ...found } : [];
    })
    .sort((a, b) => b.place.amplitudePx - a.place.amplitudePx);

  const modes: SegmentMode[] = [];
  for (const first of located) {
    const { oscillation, ramp } = first;
    const { response, detection } = oscillation;
    const isDisturbed = modes.some(
      ({ place: { amplitudePx }, response: stronger }) =>
        amplitudePx > first.place.amplitudePx &&
        (isMultiple(response, stronger)
          ? amplitudePx > NONLINEAR_PX.harmonics
          : amplitudePx > Math.max(NONLINEAR_PX.all, 2 * first.place.amplitudePx)),
    );
    const shape = isDisturbed ? withoutMisfits(first.shape, record, misfits) : first.shape;
    const { place, suspects = [] } = (isDisturbed ? locate(oscillation, shape) : first) ?? {};
    if (!place || place.amplitudePx < FAINTEST * (modes[0]?.place.amplitudePx ?? 0)) continue;
    const doubts = [...suspects];
    if (ramp && provesAlias(ramp, response.cycles)) doubts.unshift('alias');
    if (regions.width * regions.height > 0.5 && movesAsOne(shape, grid, place)) doubts.push('camera');
    const power = relativePower(response) * place.amplitudePx ** 2;
    if (misfitRatio(place, record, misfits) > relativePower(response)) doubts.push('unexplained');
    modes.push({
      record,
      response,
      unit: oscillation.unit,
      motion: oscillation.motion,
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
