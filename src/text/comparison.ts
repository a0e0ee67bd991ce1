// A comparison in words and as tables, for the page, the command and the report alike.
import { isClear, largerOf, type Pair, type Side } from '../engine/auto/comparison.ts';
import { haveOtherRates } from '../engine/auto/pairing.ts';
import type { Size } from '../engine/image/frame.ts';
import { atOneFrequency, type MarkerMovement } from '../engine/modal-analysis/marker-movement.ts';
import { isMultipleRate } from '../engine/shapes/aliases.ts';
import type { Spectrum } from '../engine/signal/periodogram.ts';
import { zoomOf } from '../engine/tracking/alignment.ts';
import type { Comparison } from '../media/files/compare.ts';
import { shownGain } from '../media/output/loop-timing.ts';
import type { Cell } from './csv.ts';
import { withError } from './fit.ts';
import { digits, rounded } from './format.ts';
import { markerName } from './markers.ts';
import { DOUBTS, describeFits, describePlace, orderOf } from './mode-table.ts';
import type { SetMarker } from './setup.ts';
import {
  amplitudeName,
  amplitudeScale,
  formatAmplitude,
  formatFrequency,
  lengthUnit,
  type Units,
} from './units.ts';
import { loopCaption } from './video-notes.ts';

export const SIDE_NAMES = ['Before', 'After'] as const;
/** The larger of a pair swings further than a mode alone, so that the smaller still shows. */
const PAIR_SWING = 2;

/** What is told of a comparison, without its pictures. Lengths are in pixels of the first clip. */
export interface ComparisonSummary extends Pick<Comparison, 'pairs' | 'markers'> {
  readonly size: Size;
  readonly isAligned: boolean;
  /** Pixels of the second clip to one of the first. */
  readonly zoom: number;
  readonly spectra: readonly Spectrum[];
  readonly cautions: readonly string[];
}

export function summarize({ takes, alignment, pairs, markers }: Comparison): ComparisonSummary {
  const [before, after] = takes.map(({ analysis }) => analysis);
  const zoom = alignment ? zoomOf(alignment) : 1;
  const cautions = [
    !alignment &&
      'The two views could not be aligned. Each frequency is taken at its own strongest place, in each clip’s own pixels, so a ratio holds only if the camera stood as far away. Markers are not carried across.',
    haveOtherRates(before, after) &&
      isMultipleRate(before.fps, after.fps) &&
      `One frame rate is a multiple of the other (${digits(before.fps)} and ${digits(after.fps)} fps), so many true frequencies fit both. To resolve an alias, film at rates such as 50 and 60 fps.`,
  ];
  return {
    pairs,
    markers,
    zoom,
    size: { width: takes[0].picture.width, height: takes[0].picture.height },
    isAligned: alignment !== undefined,
    spectra: [before, after].map(({ movement }, at) => ({
      binHz: movement?.spectrum.binHz ?? 1,
      amplitudes: movement?.spectrum.amplitudes.map((px) => (at ? px / zoom : px)) ?? new Float64Array(),
    })),
    cautions: cautions.filter((each) => typeof each === 'string'),
  };
}

export const gainFor = (pair: Pair | undefined, size: Size): number =>
  pair ? shownGain(largerOf(pair), size, PAIR_SWING) : 1;

/** In the noise, its upper bound at two standard errors. */
function describeAmplitude({ amplitude }: Side, units: Units): string | undefined {
  if (!amplitude) return undefined;
  const { px, errorPx } = amplitude;
  return isClear(amplitude)
    ? formatAmplitude(px, units)
    : `under ${formatAmplitude(px + 2 * errorPx, units)}`;
}

/** For each picture of a pair's loop. */
export function pairCaptions(
  pair: Pair | undefined,
  gain: number,
  { takes }: Comparison,
  units: Units,
): string[] {
  return SIDE_NAMES.map((name, at) => {
    const side = pair?.sides[at];
    const size = side && describeAmplitude(side, units);
    const loop = side?.mode
      ? loopCaption(side.mode.hz, takes[at].dense?.filmed[side.index ?? 0] ? undefined : gain)
      : 'no shape found, so shown still';
    return `${name}${size ? `: ${size}` : ''}  ·  ${loop}`;
  });
}

export function describeChange({ sides: [before, after], ratio, exceedsError, isOutOfView }: Pair): string {
  if (isOutOfView) return 'not in both views';
  if (!before.amplitude || !after.amplitude) return before.amplitude ? 'not found after' : 'not found before';
  if (exceedsError === undefined) return 'too faint or too changed to measure at one place';
  if (!exceedsError) return 'no change beyond the error';
  if (!ratio) return after.amplitude.px < before.amplitude.px ? 'less' : 'more';
  const percent = digits(100 * Math.abs(ratio.value - 1), 2);
  return ratio.value < 2
    ? `${percent}% ${ratio.value < 1 ? 'less' : 'more'}`
    : `${digits(ratio.value, 2)} times as much`;
}

export function remarksOnPair({ sides, fitsHz, region, ratio }: Pair, units: Units): string[] {
  const modes = sides.flatMap(({ mode }) => mode ?? []);
  return [
    ...describeFits(fitsHz, units),
    ...(ratio && !region ? ['each at its own strongest place'] : []),
    ...(modes.some(({ kind }) => kind === 'decaying')
      ? ['rings down, so its size depends on the knock']
      : []),
    ...new Set(modes.flatMap(({ doubts }) => doubts.map((doubt) => DOUBTS[doubt]))),
  ];
}

const placeOf = ({ region, mode }: Pair): string => describePlace(region ?? mode.region);

/** The header comes first. */
export function pairTable(pairs: readonly Pair[], units: Units, rpm?: number): Cell[][] {
  const unit = `${lengthUnit(units)} ${amplitudeName(units)}`;
  return [
    [
      'Before (Hz)',
      'After (Hz)',
      `Before (${unit})`,
      `After (${unit})`,
      'Ratio',
      'Ratio error',
      'Exceeds the error',
      'Change',
      'Place',
      'Remarks',
      'Order of running speed',
    ],
    ...pairs.map((pair) => [
      ...pair.sides.map(({ mode }) => rounded(mode?.hz, 5)),
      ...pair.sides.map(({ amplitude }) =>
        isClear(amplitude) ? rounded(amplitude.px * amplitudeScale(units), 3) : undefined,
      ),
      rounded(pair.ratio?.value, 3),
      rounded(pair.ratio?.error, 2),
      pair.exceedsError === undefined ? undefined : pair.exceedsError ? 'yes' : 'no',
      describeChange(pair),
      placeOf(pair),
      remarksOnPair(pair, units).join('; '),
      rpm && orderOf(pair.mode, rpm),
    ]),
  ];
}

/** The same for the eye: a number for each row, and fewer columns. */
export function shortPairTable(pairs: readonly Pair[], units: Units, rpm?: number): Cell[][] {
  const rows = pairs.map((pair, at) => {
    const { sides, ratio } = pair;
    const rates = new Set(sides.flatMap(({ mode }) => (mode ? formatFrequency(mode.hz, units) : [])));
    return [
      at + 1,
      [...rates].join(' → '),
      ...(rpm ? [`${orderOf(pair.mode, rpm)}×`] : []),
      ...sides.map((side) => describeAmplitude(side, units) ?? '–'),
      ratio && withError(ratio.value, ratio.error),
      describeChange(pair),
      [placeOf(pair), ...remarksOnPair(pair, units)].join('; '),
    ];
  });
  return [
    [
      'No.',
      'Frequency',
      ...(rpm ? ['Order'] : []),
      ...SIDE_NAMES,
      'After ÷ before',
      'Change',
      'Place and remarks',
    ],
    ...rows,
  ];
}

export function describePair(pair: Pair, units: Units): string {
  const [from, to] = pair.sides.map((side) => describeAmplitude(side, units));
  const at = `At ${formatFrequency(pair.mode.hz, units)} (${placeOf(pair)})`;
  const verdict = [
    `${describeChange(pair)}${pair.exceedsError ? ', which exceeds the error' : ''}`,
    ...remarksOnPair(pair, units),
  ].join('; ');
  return from && to && pair.exceedsError !== undefined
    ? `${at}, the movement went from ${from} to ${to}: ${verdict}.`
    : `${at}, the movement is ${from ?? to} ${from ? 'before' : 'after'}: ${verdict}.`;
}

/** Each marker at a pair's frequency, in both clips. Undefined with no marker that moves. */
export function markerPairTable(
  { markers, zoom }: ComparisonSummary,
  set: readonly SetMarker[],
  pair: Pair,
  units: Units,
): Cell[][] | undefined {
  const moving = [...markers[0].keys()].filter((at) => !set[at]?.isReference);
  if (moving.length === 0) return undefined;
  const [before, after] = pair.sides.map((side, clip) => {
    const own = moving.flatMap((at): MarkerMovement | [] => markers[clip][at] ?? []);
    const found = own.length > 0 ? atOneFrequency(own, (side.mode ?? pair.mode).hz) : [];
    return moving.map((at) => markers[clip][at] && found.shift());
  });
  const unit = `${lengthUnit(units)} ${amplitudeName(units)}`;
  const rows = moving.map((at, row) => {
    const [a, b] = [before[row], after[row]];
    const lengths = [a?.amplitudePx, b && b.amplitudePx / zoom].map((px) =>
      rounded(px && px * amplitudeScale(units), 3),
    );
    const isClear = a?.phase !== undefined && b?.phase !== undefined;
    const remark = !markers[1][at]
      ? 'not in the second view'
      : !a || !b
        ? 'too many gaps'
        : isClear
          ? ''
          : 'within the noise in one clip';
    return [
      at + 1,
      markerName(at, set[at]?.name),
      ...lengths,
      isClear ? rounded(b.amplitudePx / zoom / a.amplitudePx, 2) : undefined,
      remark,
    ];
  });
  return [['Marker', 'Name', `Before (${unit})`, `After (${unit})`, 'After ÷ before', 'Remarks'], ...rows];
}
