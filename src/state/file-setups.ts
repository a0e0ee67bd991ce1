// Each file's own setup, between visits. Every later version must read version 1.
import { isRegion, type Region } from '../engine/image/frame.ts';
import { validRate } from '../media/tag.ts';
import type { Line } from '../pipeline/capture/slice.ts';
import type { Marker } from '../pipeline/markers/messages.ts';
import { MOST_REGIONS } from '../text/link.ts';
import { asIdentified } from './released-set.ts';
import { readItem, writeItem } from './storage.ts';

const KEY = 'eulerscope.files';
const VERSION = 1;
/** The files that were changed longest ago are forgotten past this. */
const MOST_FILES = 500;
export const MOST_MARKERS = 8;

export interface FileSetup {
  readonly captureFps?: number;
  readonly readoutMs?: number;
  readonly regions: readonly Region[];
  readonly confine: boolean;
  readonly markers: readonly Marker[];
  /** A line of known length. */
  readonly ruler?: Line;
  readonly rulerMm?: number;
  /** The trim, in playing time. With no end, to the file's. */
  readonly start?: number;
  readonly end?: number;
}

/** Bytes that are hashed, at each of three places. */
const SAMPLE_BYTES = 1 << 14;

/** Cameras reuse names, and raw clips of one length have one size, so some of the contents go in too. By FNV-1a. */
export async function identify(opened: File): Promise<string> {
  const file = await asIdentified(opened);
  let hash = 0x811c9dc5;
  for (const start of [0, Math.floor(file.size / 2), Math.max(0, file.size - SAMPLE_BYTES)]) {
    const bytes = await file
      .slice(start, start + SAMPLE_BYTES)
      .arrayBuffer()
      .catch(() => new ArrayBuffer(0));
    for (const byte of new Uint8Array(bytes)) hash = Math.imul(hash ^ byte, 0x01000193);
  }
  return `${file.name}/${file.size}/${(hash >>> 0).toString(16)}`;
}

function loadAll(): [id: string, setup: Partial<FileSetup>][] {
  const files = readItem(KEY, VERSION)?.files;
  return Array.isArray(files) ? files.filter((entry) => Array.isArray(entry) && entry[1]) : [];
}

const positive = (value: unknown) => (typeof value === 'number' && value > 0 ? value : undefined);
const areShares = (...values: unknown[]) =>
  values.every((value) => typeof value === 'number' && value >= 0 && value <= 1);
const listOf = <Item>(list: readonly Item[] | undefined): readonly Item[] =>
  Array.isArray(list) ? list : [];

/** A value that is damaged is left out. */
export function loadSetup(id: string): FileSetup {
  const own = loadAll().find(([each]) => each === id)?.[1] ?? {};
  const { ruler } = own;
  const [start, end] = [positive(own.start), positive(own.end)];
  return {
    captureFps: validRate(positive(own.captureFps) ?? 0),
    readoutMs: positive(own.readoutMs),
    regions: listOf(own.regions).filter(isRegion).slice(0, MOST_REGIONS),
    confine: own.confine === true,
    markers: listOf(own.markers)
      .filter((each) => areShares(each?.x, each?.y) && each.seconds >= 0)
      .slice(0, MOST_MARKERS),
    ruler: ruler && areShares(ruler.x1, ruler.y1, ruler.x2, ruler.y2) ? ruler : undefined,
    rulerMm: positive(own.rulerMm),
    start,
    end: end && end > (start ?? 0) ? end : undefined,
  };
}

export function saveSetup(id: string, setup: FileSetup): void {
  const others = loadAll().filter(([each]) => each !== id);
  writeItem(KEY, VERSION, { files: [...others.slice(1 - MOST_FILES), [id, setup]] });
}
