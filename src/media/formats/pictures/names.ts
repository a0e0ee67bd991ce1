// What the names of numbered pictures say of their order and their times.
import { quantile } from '../../../engine/signal/statistics.ts';

export interface Numbering {
  /** Indexes of the names that belong to the set, in order. */
  readonly order: readonly number[];
  /** For each of those, the steps from the first: whole numbers where they fit a grid. */
  readonly steps: readonly number[];
  /** Set where the numbers are seconds. */
  readonly stepSeconds?: number;
}

/** A number that strays from the grid by less than this share of a step was only rounded. */
const ROUNDING = 0.25;
/** A jump of this many times the set's length is a new series, and no gap. */
const LONGEST_GAP = 10;
/** A date and a time of day, as cameras name their files. */
const CLOCK =
  /(?<!\d)((?:19|20)\d\d)[-_]?(\d\d)[-_]?(\d\d)[-_T ]?(\d\d)[-_.]?(\d\d)[-_.]?(\d\d)(?:[-_.]?(\d{3,6}))?(?!\d)/;

const { compare } = new Intl.Collator('en', { numeric: true });
const stemOf = (name: string) => name.replace(/\.\w+$/, '');
const patternOf = (name: string) => name.toLowerCase().replace(/\d+(\.\d+)?/g, '#');
const isDistinct = (numbers: readonly number[]) =>
  numbers.every(Number.isFinite) && new Set(numbers).size === numbers.length;

function clockSeconds(stem: string): number {
  const [, year, month, day, hour, minute, second, fraction = '0'] = CLOCK.exec(stem) ?? [];
  return Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`) / 1000 + Number(`0.${fraction}`);
}

/** The first number in the names that is different in each, and the seconds in its unit if that is known. */
function numbersOf(stems: readonly string[]): { numbers: number[]; unit?: number } | undefined {
  const clock = stems.map(clockSeconds);
  if (isDistinct(clock)) return { numbers: clock, unit: 1 };
  const fractions = stems.flatMap((stem) => /\d\.(\d+)/.exec(stem)?.[1] ?? []);
  // In `1.9, 1.10` the point parts two counters. Decimals of mixed lengths never end in a zero.
  const isCounter =
    new Set(fractions.map(({ length }) => length)).size > 1 &&
    fractions.some((digits) => /\d0$/.test(digits));
  const tokens = stems.map((stem) => [
    ...stem.matchAll(isCounter ? /(\d+)/g : /(\d+(?:\.\d+)?)(?:[ _]?(ms|us|s)(?![a-z]))?/g),
  ]);
  for (const place of tokens[0].keys()) {
    const numbers = tokens.map((own) => Number(own[place]?.[1]));
    if (!isDistinct(numbers)) continue;
    const isDecimal = tokens.some((own) => own[place][1].includes('.'));
    return {
      numbers,
      unit: { ms: 1e-3, us: 1e-6, s: 1 }[tokens[0][place][2]] ?? (isDecimal ? 1 : undefined),
    };
  }
}

/** Where over half of the names follow one pattern, the others are left out. */
export function numberingOf(names: readonly string[]): Numbering {
  const counts = new Map<string, number>();
  for (const pattern of names.map(patternOf)) counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  const [common] = [...counts].find(([, count]) => 2 * count > names.length) ?? [];
  const members = [...names.keys()]
    .filter((at) => !common || patternOf(names[at]) === common)
    .sort((a, b) => compare(names[a], names[b]));
  const found = common && members.length > 1 ? numbersOf(members.map((at) => stemOf(names[at]))) : undefined;
  if (!found) return { order: members, steps: [...members.keys()] };

  const sorted = members
    .map((at, place) => ({ at, number: found.numbers[place] }))
    .sort((a, b) => a.number - b.number);
  const intervals = sorted.slice(1).map(({ number }, at) => number - sorted[at].number);
  const median = quantile(intervals, 0.5);
  // With every third number missing, half of the intervals are double.
  const step = [quantile(intervals, 0.1), median].find((each) =>
    intervals.every(
      (interval) =>
        interval > 0.5 * each &&
        Math.abs(interval / each - Math.round(interval / each)) < ROUNDING + 0.02 * (interval / each),
    ),
  );
  const steps = [0];
  let spanned = 0;
  for (const interval of intervals) {
    const size = step ? Math.round(interval / step) : interval / median;
    const isGap = size <= LONGEST_GAP * members.length;
    steps.push(steps[steps.length - 1] + (isGap ? size : 1));
    spanned += isGap ? interval : (step ?? median);
  }
  return {
    order: sorted.map(({ at }) => at),
    steps,
    stepSeconds: found.unit && (found.unit * spanned) / steps[intervals.length],
  };
}
