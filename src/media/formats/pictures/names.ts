// What the names of numbered pictures say of their order and their times.
import { quantile } from '../../../engine/signal/statistics.ts';

export interface Numbering {
  /** Indexes of the names that belong to the set, in order. */
  readonly order: readonly number[];
  /** For each of those, the steps from the first: whole numbers where they fit a grid. */
  readonly steps: readonly number[];
  /** Set where the numbers are seconds. */
  readonly stepSeconds?: number;
  /** The numbers count up to a trigger. */
  readonly isAllNegative?: boolean;
}

/** A number that strays from the grid by less than this share of a step was only rounded. */
const ROUNDING = 0.25;
/** A jump of this many times the set's length is a new series, and no gap. */
const LONGEST_GAP = 10;
/** A time of day, with a date before it as cameras name their files, or else with marks between its parts. */
const CLOCKS = [
  /(?<!\d)((?:19|20)\d\d)[-_.]?(\d\d)[-_.]?(\d\d)[-_T ]?(\d\d)[-_.:h]?(\d\d)[-_.:m]?(\d\d)(?:([-_.,]?)(\d{1,9}))?(?!\d)/,
  /(?<!\d)()()()(\d\d?)[-_.:h](\d\d)[-_.:m](\d\d)(?:([-_.,])(\d{1,9}))?(?!\d)/,
];
const DAY_SECONDS = 86_400;

const { compare } = new Intl.Collator('en', { numeric: true });
const stemOf = (name: string) => name.replace(/(\.ome)?\.\w+$/i, '');
/** A part's name goes before those that add a number to it. */
export const compareNames = (a: string, b: string): number => compare(stemOf(a), stemOf(b));
const patternOf = (name: string) => name.toLowerCase().replace(/[-+]*\d+([.,]\d+)?/g, '#');
const isDistinct = (numbers: readonly number[]) =>
  numbers.every(Number.isFinite) && new Set(numbers).size === numbers.length;

/** The seconds that the names' clocks show. Undefined where they have none, or where a counter follows it. */
function clockSeconds(stems: readonly string[]): number[] | undefined {
  const clock = CLOCKS.find((pattern) => stems.every((stem) => pattern.test(stem)));
  const parts = stems.map((stem) => clock?.exec(stem) ?? []);
  const whole = parts.map(
    ([, year, month, day, hour, minute, second]) =>
      Date.parse(
        `${year ? `${year}-${month}-${day}` : '1970-01-01'}T${hour?.padStart(2, '0')}:${minute}:${second}Z`,
      ) / 1000,
  );
  if (!whole.every(Number.isFinite)) return undefined;
  // A clock with no date starts again at midnight.
  const isOvernight = !parts[0][1] && whole.some((time) => time - whole[0] > DAY_SECONDS / 2);
  const seconds = whole.map(
    (time) => (isOvernight && time < DAY_SECONDS / 2 ? time + DAY_SECONDS : time) - whole[0],
  );
  const digits = parts.map((own) => own[8] ?? '0');
  // A fraction starts again with each second, and a counter goes on.
  const rises = digits.every((own, at) => at === 0 || Number(own) > Number(digits[at - 1]));
  const isByOnes =
    2 * digits.filter((own, at) => Number(own) === Number(digits[at - 1]) + 1).length >= digits.length - 1;
  if (rises && !/[.,]/.test(parts[0][7]) && isByOnes) return undefined;
  return seconds.map((time, at) => time + Number(`0.${digits[at]}`));
}

/** What stands before a minus sign that every name has: another mark, or the word that Phantom's software writes. */
const BEFORE_MINUS = /(^|[-_ ]|Img(?=-\d{6}$))-[\d.,]+[a-zµ]*$/;

/** A dash that only some names have is a minus sign. One that all have parts the number from a word, as a rule. */
function signsOf(stems: readonly string[], tokens: readonly RegExpExecArray[]): number[] {
  const dashes = tokens.map((token) => token?.[1].length ?? 0);
  const least = Math.min(...new Set(dashes));
  const isAllNegative = tokens.every(
    (token, at) =>
      dashes[at] === least &&
      Number(token?.[2]) !== 0 &&
      BEFORE_MINUS.test(stems[at].slice(0, token?.index + token?.[0].length)),
  );
  return dashes.map((count) => (isAllNegative || count > least ? -1 : 1));
}

/** The first number in the names that is different in each, and the seconds in its unit if that is known. */
function numbersOf(stems: readonly string[]): { numbers: number[]; unit?: number } | undefined {
  const clock = clockSeconds(stems);
  if (clock && isDistinct(clock)) return { numbers: clock, unit: 1 };
  const fractions = stems.flatMap((stem) => /\d\.(\d+)/.exec(stem)?.[1] ?? []);
  // In `1.9, 1.10` the point parts two counters. Decimals of mixed lengths never end in a zero.
  const isCounter =
    new Set(fractions.map(({ length }) => length)).size > 1 &&
    fractions.some((digits) => /\d0$/.test(digits));
  const tokens = stems.map((stem) => [
    ...stem.matchAll(isCounter ? /(-*)(\d+)/g : /(-*)(\d+(?:[.,]\d+)?)(?:[ _]?(ms|us|µs|s)(?![a-z]))?/g),
  ]);
  // A counter that follows a time is the finer of the two.
  const places = [...tokens[0].keys()];
  for (const place of CLOCKS[0].test(stems[0]) ? places.reverse() : places) {
    const own = tokens.map((each) => each[place]);
    const signs = signsOf(stems, own);
    const numbers = own.map((token, at) => signs[at] * Number(token?.[2].replace(',', '.')));
    if (!isDistinct(numbers)) continue;
    const isDecimal = own.some((token) => /[.,]/.test(token[2]));
    return {
      numbers,
      unit: { ms: 1e-3, us: 1e-6, µs: 1e-6, s: 1 }[own[0][3]] ?? (isDecimal ? 1 : undefined),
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
    isAllNegative: sorted[intervals.length].number < 0,
    stepSeconds: found.unit && (found.unit * spanned) / steps[intervals.length],
  };
}
