// Footage that was stored at a higher rate than it was filmed at has frames that repeat the one before. A converter
// spreads them evenly: frame t is new if ⌊share·t + phase⌋ has grown.
import { fitTone } from '../signal/analytic.ts';
import { Periodogram } from '../signal/periodogram.ts';
import { mean, quantile } from '../signal/statistics.ts';
import { type MotionRecord, mapChannels } from './record.ts';

/** A frame is a lull if it changes the thumbnail by under this share of what frames within reach on both sides do. */
const [LULL, REACH] = [0.25, 4];
/** Of the cadence's repeats, this share must be lulls, and at least so many. */
const [LEAST_SHARE, FEWEST_LULLS] = [0.85, 8];
/** A swing has lulls too, but comes out of them the way it went in: the cosine between the two steps is near −1. */
const REVERSAL = -0.5;
const PHASES = 24;

/** For each frame, 1 if it is a lull, −1 if it is none, and 0 where too little changes to tell. */
function findLulls({ cells, length }: MotionRecord): Float64Array {
  const changes = new Float64Array(length);
  for (const values of cells)
    for (let at = 1; at < length; at++) changes[at] += Math.abs(values[at] - values[at - 1]);
  const most = (from: number) => Math.max(...changes.subarray(Math.max(0, from), Math.max(0, from + REACH)));
  const around = changes.map((_, at) => LULL * Math.min(most(at - REACH), most(at + 1)));
  const usual = quantile(
    changes.filter((change, at) => change < around[at]),
    0.5,
  );
  return changes.map((change, at) => (change < around[at] ? 1 : -Number(around[at] > usual)));
}

/** The cosine between the steps on both sides of each run of repeats, pooled over all of them. */
function continuity({ cells }: MotionRecord, kept: readonly number[]): number {
  const runs = [...kept.keys()].filter((at) => at > 0 && kept[at + 1] - kept[at] > 1);
  let [ab, aa, bb] = [0, 0, 0];
  for (const values of cells)
    for (const at of runs) {
      const before = values[kept[at]] - values[kept[at - 1]] || 0;
      const after = values[kept[at + 1]] - values[kept[at]] || 0;
      ab += before * after;
      aa += before * before;
      bb += after * after;
    }
  return ab / Math.sqrt(aa * bb);
}

/** The record without its repeats, on the even grid that it was filmed on. Undefined if it has none. */
export function withoutRepeats(record: MotionRecord): MotionRecord | undefined {
  const lulls = findLulls(record);
  const indicator = lulls.map((value) => Math.max(0, value));
  if (mean(indicator) * record.length < FEWEST_LULLS) return undefined;
  const periodogram = new Periodogram(record.length);
  const power = periodogram.power(indicator);
  // The cadence is one of the strongest lines of the lulls, or its mirror image about half the rate.
  const lines = [...power.keys()]
    .filter((bin) => power[bin] > power[bin - 1] && !(power[bin] < power[bin + 1]))
    .sort((a, b) => power[b] - power[a])
    .slice(0, REACH)
    .map((bin) => (bin === power.length - 1 ? 0.5 : fitTone(indicator, bin / periodogram.points).cycles));
  let best = { found: FEWEST_LULLS - 1, share: 1, isNew: (_: number) => true };
  for (const share of lines.flatMap((cycles) => [cycles, 1 - cycles]))
    for (let phase = 0.5 / PHASES; phase < 1; phase += 1 / PHASES) {
      const isNew = (at: number) => (share * at + phase) % 1 < share;
      let [found, missed] = [0, 0];
      for (let at = 1; at < lulls.length; at++) {
        if (isNew(at)) continue;
        if (lulls[at] > 0) found++;
        if (lulls[at] < 0) missed++;
      }
      if (found - missed > best.found && found > LEAST_SHARE * (found + missed))
        best = { found: found - missed, share, isNew };
    }
  const kept = [...lulls.keys()].filter(best.isNew);
  if (!(continuity(record, kept) > REVERSAL)) return undefined;
  return {
    ...mapChannels(record, (values) => Float32Array.from(kept, (at) => values[at])),
    startSeconds: record.startSeconds + mean(kept.map((at, index) => at - index / best.share)) / record.rate,
    rate: record.rate * best.share,
    length: kept.length,
  };
}
