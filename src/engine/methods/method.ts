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
  /** Writes them as a field that is not empty says. */
  draw?(field: PrecomputedField, settings: Settings, tick: Tick): void;
  /** Of the last frame that was written. Undefined if it showed no movement. */
  achieved?(): AchievedGain | undefined;
};

/** All that a method needs to draw one frame of a file, with no history. */
export type PrecomputedField = Float32Array<ArrayBuffer>;

/** The precomputed field for a frame as it came. */
export const NO_FIELD: PrecomputedField = new Float32Array(0);

export interface AchievedGain {
  /** How many times as far the movement goes in the picture, at its strongest place. */
  readonly gain: number;
  /** The settings that keep it under 1 + amplification. */
  readonly heldBy: readonly ('limit' | 'stabilize')[];
}

export function copyInputs({ space, inputs, outputs, rows }: Stage): void {
  for (const [index, output] of outputs.entries())
    space.copyRows(inputs[index], output, index ? chromaRows(rows) : rows);
}

export interface Method {
  /** Equal, as JSON, for settings that need the same planes. */
  layout(size: Size, settings: Settings): unknown;
  /** Lays out the method's planes; nothing may be computed yet. */
  create(stage: Stage, settings: Settings): Run;
}
