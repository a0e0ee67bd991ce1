import type { Grid } from '../movement/grid.ts';
import type { Series } from '../signal/series.ts';
import { Transform } from '../signal/spectrum.ts';
import { mix, quantile, variance } from '../signal/statistics.ts';
import { recentShare } from '../signal/tone.ts';
import { blend, cellColors, posAxes, weigh } from '../skin/color.ts';
import { checkPulse } from './pulse-checks.ts';
import { confidenceOf, MEASURING, noSignal, type Reading } from './reading.ts';

const BAND = { low: 0.68, high: 3.2 };
const LEAST_SECONDS = 6;
const PATIENCE_SECONDS = 9;
/** The peak over the band's median, and over the strongest peak that is no harmonic of it. */
const LEAST_RATIO = 18;
const LEAST_LEAD = 2.5;
/** A peak at half the frequency with this share of the power is the fundamental. */
const FUNDAMENTAL_SHARE = 0.15;
const RECENT_SECONDS = 2;
const STOPPED_SHARE = 0.35;

export interface Pulse {
  readonly reading: Reading;
  /** The cells that were measured. */
  readonly skin: readonly number[];
  /** The pulse wave, as a share of the skin's level. */
  readonly wave?: Float64Array;
}

/** The strongest beat in the band, and how clearly it stands out. */
function findBeat(
  series: Series,
  wave: Float64Array,
): { hz: number; ratio: number; lead: number } | undefined {
  const transform = new Transform(series, 2 * BAND.high, 4);
  const power = transform.power(wave);
  const { binHz, spread } = transform;
  const [first, last] = [
    Math.ceil(BAND.low / binHz),
    Math.min(power.length - 2, Math.floor(BAND.high / binHz)),
  ];
  const peaks = [...power.keys()].filter(
    (bin) => bin >= first && bin <= last && power[bin] > power[bin - 1] && power[bin] >= power[bin + 1],
  );
  if (peaks.length === 0) return undefined;
  const [top] = peaks.sort((a, b) => power[b] - power[a]);
  const beat =
    peaks.find(
      (bin) => Math.abs(2 * bin - top) < 1.5 * spread && power[bin] > FUNDAMENTAL_SHARE * power[top],
    ) ?? top;
  // A real pulse wanders by a few percent, which widens its peaks.
  const reach = Math.max(1.5 * spread, 0.1 * beat);
  const rival = peaks.find((bin) => Math.abs(bin - beat * Math.max(1, Math.round(bin / beat))) > reach);
  const floor = quantile(power.subarray(first, last + 1), 0.5);
  return {
    hz: transform.peakHz(power, beat),
    ratio: power[top] / floor,
    lead: rival ? power[top] / power[rival] : Infinity,
  };
}

/** POS (Wang et al. 2017) on the skin's mean color, then the tests for blood. */
export function readPulse(
  grid: Grid,
  series: Series | undefined,
  motion: Series | undefined,
  isWhole: boolean,
): Pulse {
  const tooShort = isWhole ? noSignal('The video is too short to tell.') : MEASURING;
  if (!series || series.seconds < 2) return { reading: tooShort, skin: [] };
  const colors = cellColors(grid, series);
  const skinColors = colors.filter(({ isSkin }) => isSkin);
  if (skinColors.length < Math.min(3, colors.length)) {
    const isDark = colors.filter((color) => color.isDark).length > 0.8 * colors.length;
    return { reading: noSignal(isDark ? 'Too dark. Add light.' : 'No skin in view.'), skin: [] };
  }
  const skin = weigh(skinColors);
  const [first, second] = posAxes(blend(skin));
  const wave = mix([
    [1, first],
    [Math.sqrt(variance(first) / (variance(second) + 1e-30)), second],
  ]);
  const result = (reading: Reading): Pulse => ({ reading, wave, skin: skin.map(({ cell }) => cell) });
  if (series.seconds < LEAST_SECONDS) return result(tooShort);
  const withheld = (reason: string) =>
    result(!isWhole && series.seconds < PATIENCE_SECONDS ? MEASURING : noSignal(reason));

  const beat = findBeat(series, wave);
  if (!beat || beat.ratio < LEAST_RATIO || beat.lead < LEAST_LEAD)
    return withheld('No steady pulse. Hold still, in bright and even light.');
  const doubt = checkPulse({ grid, colors, skin, series, motion }, beat.hz);
  if (doubt) return withheld(doubt);
  if (!isWhole && recentShare(series, [wave], beat.hz, RECENT_SECONDS) < STOPPED_SHARE)
    return withheld('The pulse was lost.');
  return result({ state: 'ok', hz: beat.hz, confidence: confidenceOf(beat.ratio, LEAST_RATIO) });
}
