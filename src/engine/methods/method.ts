import type { Region, Size } from '../image/frame.ts';
import type { Rows } from '../image/rows.ts';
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
export type Run = (tick: Tick, settings: Settings, region: Region) => number;

export interface Method {
  /** Equal, as JSON, for settings that need the same planes. */
  layout(size: Size, settings: Settings): unknown;
  /** Lays out the method's planes; nothing may be computed yet. */
  create(stage: Stage, settings: Settings): Run;
}
