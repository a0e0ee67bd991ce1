// The modes of one segment, each with its place and its doubts.

import { boundsOf } from '../tracking/tile-grid.ts';
import { type Flicker, findFlicker, findKeyframeInterval, folded, isCompressed } from './artifacts.ts';
import type { Doubt } from './doubts.ts';
import { findOscillations, type Oscillation } from './oscillations.ts';
import {
  misfitsOf,
  withCodecError,
  withMisfitError,
  withoutMisfits,
  withoutStrays,
  withSpatialNoise,
} from './outliers.ts';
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
/** The cadence of predicted frames repeats within this many. */
const LONGEST_CADENCE = 4;
/** Tiles that must move together, for a peak to stand that a codec's errors could match in size. */
const LEAST_SUPPORT = 3;

export interface SegmentMode {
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

export interface Rhythms {
  readonly flicker?: Flicker;
  readonly keyframeInterval?: number;
}

function relativePower(response: Response): number {
  if (response.kind === 'random') return 1;
  const amplitudes = amplitudesOf(response);
  return amplitudes.reduce((sum, size) => sum + size * size, 0) / amplitudes.length / response.amplitude ** 2;
}

/** The artifacts that could make a steady line at this frequency, with their harmonics and the beats between them. */
function suspectsAt(
  { cycles, ridge, kind, wander }: Response,
  { flicker, keyframeInterval }: Rhythms,
  isCoded: boolean,
): Doubt[] {
  const tolerance = ON_LINE / ridge.length;
  const isOn = (line: number, period = 1) =>
    [-1, 1].some((side) => folded(cycles + side * line, 1 / period) < tolerance);
  const isCadence = Array.from({ length: LONGEST_CADENCE - 1 }, (_, at) => at + 2).some(
    (period) => folded(cycles, 1 / period) < 8 * tolerance,
  );
  const isKeyframes =
    (keyframeInterval &&
      wander < tolerance &&
      kind === 'steady' &&
      cycles * keyframeInterval < HIGHEST_KEYFRAME_ORDER &&
      isOn(0, keyframeInterval)) ||
    (isCoded && kind !== 'decaying' && kind !== 'sweep' && isCadence);
  const isFlicker = flicker && [1, 2, 3].some((order) => isOn(order * flicker.cycles, keyframeInterval));
  return [...(isKeyframes ? ['keyframes' as const] : []), ...(isFlicker ? ['flicker' as const] : [])];
}

const isMultiple = ({ cycles, wander, ridge }: Response, of: Response, highest = HIGHEST_ORDER): boolean =>
  Array.from({ length: highest - 1 }, (_, at) => at + 2).some(
    (order) => Math.abs(folded(order * of.cycles) - cycles) < 1.5 / ridge.length + wander + order * of.wander,
  );

const isClear = (place: Place | undefined): boolean =>
  place !== undefined && (place.amplitudePx / place.errorPx) ** 2 > 2 * SIGNIFICANT;

/** Strongest first. A record that is `isDecimated` has lost the frames' own rhythms. */
export function findSegmentModes(
  spectra: TileSpectra,
  most: number,
  isDecimated = false,
): { modes: SegmentMode[]; rhythms: Rhythms } {
  const { record } = spectra;
  const { grid, frameDifference } = record;
  const rhythms = { flicker: findFlicker(record), keyframeInterval: findKeyframeInterval(frameDifference) };
  const oscillations = spectra.usable.length > 0 ? findOscillations(spectra, most) : [];
  if (oscillations.length === 0) return { modes: [], rhythms };
  const isCoded = rhythms.keyframeInterval !== undefined || isCompressed(frameDifference);
  const misfits = misfitsOf(spectra);
  const regions = boundsOf(grid.tiles);

  const accepted: Response[] = [];
  const isExpected = (response: Response) =>
    accepted.some((base) => base.cycles < response.cycles && isMultiple(response, base, 4));
  const locate = ({ response }: Oscillation, measured: TileShape) => {
    const suspects = suspectsAt(response, rhythms, isCoded && !isDecimated);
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
    modes.push({
      response,
      unit: oscillation.unit,
      motion: oscillation.motion,
      shape,
      place,
      power: relativePower(response) * place.amplitudePx ** 2,
      margin: detection.margin,
      doubts,
      ramp,
    });
  }
  return { modes: modes.sort((a, b) => b.power - a.power), rhythms };
}
