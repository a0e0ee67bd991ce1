// All that belongs to one video, as it is stored between visits and saved in a study. Every later version must read it.
import * as v from 'valibot';
import { isRegion, type Region } from '../engine/image/frame.ts';
import { RANGES } from '../engine/settings/schema.ts';
import { CURVES } from '../engine/signal/curve-fit.ts';
import { FITTED_WAVES } from './fit.ts';
import { MOST_REGIONS } from './link.ts';

export const MOST_MARKERS = 8;
export const MOST_CORRECTIONS = 2000;
export const LONGEST = { name: 40, title: 200, notes: 20_000 };

const share = v.pipe(v.number(), v.minValue(0), v.maxValue(1));
const time = v.pipe(v.number(), v.minValue(0), v.finite());
const positive = v.pipe(v.number(), v.gtValue(0), v.finite());
const text = (most: number) => v.optional(v.pipe(v.string(), v.maxLength(most)));
const list = <Item extends v.GenericSchema>(item: Item, most: number) =>
  v.pipe(v.array(item), v.maxLength(most), v.readonly());

const LINE = v.object({ x1: share, y1: share, x2: share, y2: share });
const PLACING = v.object({ x: share, y: share, seconds: time });

const MARKER = v.object({
  ...PLACING.entries,
  isReference: v.optional(v.boolean()),
  name: text(LONGEST.name),
  size: v.optional(v.object({ width: share, height: share })),
  corrections: v.optional(list(PLACING, MOST_CORRECTIONS)),
  fit: v.optional(
    v.object({
      curve: v.picklist(CURVES),
      wave: v.picklist(FITTED_WAVES),
      start: v.optional(time),
      end: v.optional(time),
    }),
  ),
});

const FIELDS = v.object({
  captureFps: v.optional(
    v.pipe(v.number(), v.minValue(RANGES.captureFps.min), v.maxValue(RANGES.captureFps.max)),
  ),
  readoutMs: v.optional(v.pipe(positive, v.maxValue(1000))),
  regions: v.optional(list(v.custom<Region>(isRegion), MOST_REGIONS), []),
  confine: v.optional(v.boolean(), false),
  markers: v.optional(list(MARKER, MOST_MARKERS), []),
  /** A line of known length. */
  ruler: v.optional(LINE),
  rulerMm: v.optional(positive),
  /** From the origin along x. */
  axes: v.optional(LINE),
  isYUp: v.optional(v.boolean()),
  /** The trim, in playing time. With no end, to the file's. */
  start: v.optional(time),
  end: v.optional(positive),
  title: text(LONGEST.title),
  notes: text(LONGEST.notes),
  /** The machine's running speed. */
  rpm: v.optional(positive),
});

export const SETUP = v.pipe(
  FIELDS,
  v.forward(
    v.check(({ start = 0, end = Infinity }) => end > start),
    ['end'],
  ),
);

export type FileSetup = v.InferOutput<typeof SETUP>;
export type SetMarker = FileSetup['markers'][number];

/** For the browser's own storage, where nobody can mend a value: what is damaged is left out, and the rest is kept. */
export function salvageSetup(stored: object): FileSetup {
  const own: Record<string, unknown> = { ...stored };
  for (;;) {
    const result = v.safeParse(SETUP, own, { abortEarly: true });
    if (result.success) return result.output;
    const [key, index] = (result.issues[0].path ?? []).map((step) => step.key as string);
    const value = own[key];
    own[key] = Array.isArray(value) && value.length > 0 ? value.toSpliced(Number(index ?? -1), 1) : undefined;
  }
}
