import type { Region, Size } from '../image/frame.ts';
import type { Rows } from '../image/rows.ts';
import { chromaRows } from '../image/rows.ts';
import type { Plane, Workspace } from '../image/workspace.ts';
import type { Settings } from '../settings/schema.ts';
import type { FilterBank, Tick } from '../signal/filters/filter.ts';

/** What a method works on. */
export interface Stage {
  readonly space: Workspace;
  readonly filters: FilterBank;
  /** Y, Cb and Cr. */
  readonly inputs: readonly Plane[];
  readonly outputs: readonly Plane[];
  /** The luma rows to write. Their chroma rows go with them. */
  readonly rows: Rows;
}

/** Writes the stage's rows for one frame. Only `region` will show. Returns the pixels that the camera moved by, or 0 if unknown. */
export type Run = ((tick: Tick, settings: Settings, region: Region) => number) & {
  readonly precomputer?: Precomputer;
};

/** All that a method needs to draw one frame of a file, with no history. */
export type PrecomputedField = Float32Array<ArrayBuffer>;

/** The precomputed field for a frame as it came. */
export const NO_FIELD: PrecomputedField = new Float32Array(0);

/** A method's steps for a file: it warms up on a lead-in, records each frame, and refines a segment's fields once those after it are known. */
export interface Precomputer {
  warmUp(tick: Tick, settings: Settings, region: Region): void;
  record(tick: Tick, settings: Settings, region: Region): PrecomputedField;
  /** Returns the fields from `first` up to `end`. The others give context, and those after `end` stay as they are. */
  refine(
    fields: readonly PrecomputedField[],
    first: number,
    end: number,
    settings: Settings,
    fps: number,
  ): PrecomputedField[];
  draw(precomputed: PrecomputedField, settings: Settings): void;
}

export function copyInputs({ space, inputs, outputs, rows }: Stage): void {
  for (const [index, output] of outputs.entries())
    space.copyRows(inputs[index], output, index ? chromaRows(rows) : rows);
}

export interface Method {
  /** For a method with precomputed fields, at a true frame rate: the frames that are refined at a time, and those needed after and before them. */
  segment?(fps: number): { length: number; ahead: number; behind: number };
  /** Equal, as JSON, for settings that need the same planes. */
  layout(size: Size, settings: Settings): unknown;
  /** Lays out the method's planes; nothing may be computed yet. */
  create(stage: Stage, settings: Settings): Run;
}
