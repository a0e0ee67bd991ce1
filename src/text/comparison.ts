// A comparison in words and as tables, for the page, the command and the report alike.
import { haveOtherRates, largerOf, type Pair, type Side } from '../engine/auto/comparison.ts';
import type { Size } from '../engine/image/frame.ts';
import type { ModeSummary } from '../engine/modal-analysis/finding.ts';
import { atOneFrequency, type MarkerMovement } from '../engine/modal-analysis/marker-movement.ts';
import { isMultipleRate } from '../engine/shapes/aliases.ts';
import type { Spectrum } from '../engine/signal/periodogram.ts';
import { zoomOf } from '../engine/tracking/alignment.ts';
import type { Comparison } from '../media/files/compare.ts';
import { shownGain } from '../media/output/loop-timing.ts';
import type { Cell } from './csv.ts';
import { digits, formatHz, rounded } from './format.ts';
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
const PAIR_SWING = 1.5;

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

export const modeOf = ({ before, after }: Pair): ModeSummary => ((before ?? after) as Side).mode;

export const gainFor = (pair: Pair | undefined, size: Size): number =>
  pair ? shownGain(largerOf(pair), size, PAIR_SWING) : 1;

/** For each picture of a pair's loop. */
export function pairCaptions(
  pair: Pair | undefined,
  gain: number,
  { takes }: Comparison,
  units: Units,
): string[] {
  return [pair?.before, pair?.after].map((side, at) => {
    if (!side)
      return `${SIDE_NAMES[at]}  ·  ${pair ? `nothing found at ${formatHz(modeOf(pair).hz)}` : 'no frequency found'}`;
    const amplitude = side.amplitude ? `: ${formatAmplitude(side.amplitude.px, units)}` : '';
    return `${SIDE_NAMES[at]}${amplitude}  ·  ${loopCaption(side.mode.hz, takes[at].dense?.filmed[side.index] ? undefined : gain)}`;
  });
}

export function describeChange({ before, after, change, isOutOfView }: Pair): string {
  if (isOutOfView) return 'not in both views';
  if (!before || !after) return before ? 'not found after' : 'not found before';
  if (!change) return 'moves at another place';
  if (!change.isSignificant) return 'no change beyond the error';
  return change.ratio < 1
    ? `${Math.floor(100 * (1 - change.ratio) + 0.5)}% less`
    : change.ratio < 2
      ? `${Math.round(100 * (change.ratio - 1))}% more`
      : `${digits(change.ratio, 2)} times as much`;
}

export function remarksOnPair({ before, after, fitsHz }: Pair, units: Units): string[] {
  const modes = [before, after].flatMap((side) => side?.mode ?? []);
  return [
    ...describeFits(fitsHz, units),
    ...(modes.some(({ kind }) => kind === 'decaying')
      ? ['rings down, so its size depends on the knock']
      : []),
    ...new Set(modes.flatMap(({ doubts }) => doubts.map((doubt) => DOUBTS[doubt]))),
  ];
}

export const placeOf = (pair: Pair): string => describePlace(pair.region ?? modeOf(pair).region);

/** The header comes first. */
export function pairTable(pairs: readonly Pair[], units: Units, rpm?: number): Cell[][] {
  const unit = `${lengthUnit(units)} ${amplitudeName(units)}`;
  const length = (side?: Side) => rounded(side?.amplitude && side.amplitude.px * amplitudeScale(units), 3);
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
      rounded(pair.before?.mode.hz, 5),
      rounded(pair.after?.mode.hz, 5),
      length(pair.before),
      length(pair.after),
      rounded(pair.change?.ratio, 3),
      rounded(pair.change?.error, 2),
      pair.change && (pair.change.isSignificant ? 'yes' : 'no'),
      describeChange(pair),
      placeOf(pair),
      remarksOnPair(pair, units).join('; '),
      rpm && orderOf(modeOf(pair), rpm),
    ]),
  ];
}

/** The same for the eye: a name for the row, and then few columns. */
export function shortPairTable(pairs: readonly Pair[], units: Units, rpm?: number): Cell[][] {
  const amplitude = (side?: Side) => (side?.amplitude ? formatAmplitude(side.amplitude.px, units) : '–');
  const rows = pairs.map((pair, at) => {
    const { before, after, change } = pair;
    const rates = new Set(
      [before, after].flatMap((side) => (side ? formatFrequency(side.mode.hz, units) : [])),
    );
    return [
      at + 1,
      [...rates].join(' → '),
      ...(rpm ? [`${orderOf(modeOf(pair), rpm)}×`] : []),
      amplitude(before),
      amplitude(after),
      change && `${digits(change.ratio, 2)} ± ${digits(change.error, 1)}`,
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
  const { before, after, change } = pair;
  const [from, to] = [before, after].map(
    (side) => side?.amplitude && formatAmplitude(side.amplitude.px, units),
  );
  const at = `At ${formatFrequency(modeOf(pair).hz, units)} (${placeOf(pair)})`;
  const remarks = remarksOnPair(pair, units)
    .map((remark) => `; ${remark}`)
    .join('');
  if (!change)
    return `${at}, ${from ?? to ?? 'a movement'} ${from ? 'before' : 'after'}: ${describeChange(pair)}${remarks}.`;
  const verdict = change.isSignificant
    ? `${describeChange(pair)}, which exceeds the error`
    : describeChange(pair);
  return `${at}, the movement went from ${from} to ${to}: ${verdict}${remarks}.`;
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
  const [before, after] = [pair.before, pair.after].map((side, clip) => {
    const own = moving.flatMap((at): MarkerMovement | [] => markers[clip][at] ?? []);
    const found = own.length > 0 ? atOneFrequency(own, (side?.mode ?? modeOf(pair)).hz) : [];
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
