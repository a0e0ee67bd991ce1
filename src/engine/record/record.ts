// The record: what is measured from the frames, once. Every analysis is a function of it.
import type { Tensor } from '../signal/tensor.ts';
import type { TileGrid } from '../tracking/tile-grid.ts';

/** One tile over a segment, a value for each sample. All are NaN where it was lost, or the frame was dropped. */
export interface TileRecord {
  /** M = Σ ∇I ∇Iᵀ in (levels/pixel)², with nothing along a direction that cannot be measured. */
  readonly structureTensor: Tensor;
  /** Displacement from the reference picture, in pixels rightward and downward. No trend is taken out. */
  readonly x: Float32Array;
  readonly y: Float32Array;
  /** The sum of squares that a shift and a change of light leave unexplained, in levels². */
  readonly misfit: Float32Array;
}

/** Samples on an even time grid. */
export interface Sampling {
  /** The first sample's playing time, from the clip's first frame. */
  readonly startSeconds: number;
  /** Samples in a second of playing time. */
  readonly rate: number;
  readonly length: number;
}

/** A segment of a clip, or the last seconds of a camera. */
export interface MotionRecord extends Sampling {
  readonly grid: TileGrid;
  /** Undefined for a tile with no texture. */
  readonly tiles: readonly (TileRecord | undefined)[];
  /** Each tile's mean luma. It rides on the tile, so movement does not change it. */
  readonly brightness: readonly Float32Array[];
  /** The mean luma of each quarter of each tile's own place, by tiles. It does not ride, so movement changes it. */
  readonly cells: readonly Float32Array[];
  /** The variance of each frame's change that is neither movement nor light. A keyframe makes it jump. */
  readonly frameDifference: Float32Array;
}

/** The `slow` record has a sample for every few frames, and reaches further back. */
export type Band = 'fast' | 'slow';

/** A piece of a clip's record. A break or a cut ends a take, and a long take has several segments that overlap. */
export interface Segment {
  readonly record: MotionRecord;
  readonly band: Band;
  /** It holds all of its take, so no slow segment follows. */
  readonly isOnly: boolean;
  /** It ends its take. */
  readonly isLast: boolean;
}

/** A segment of a clip's record, and the timestamp from which its seconds count. */
export interface Tracks {
  readonly record: MotionRecord;
  readonly originUs: number;
  /** The next segment starts with the last samples of this one. */
  readonly isContinued: boolean;
}

/** The displacements alone, in memory of their own. */
export const copyOfTracks = (record: MotionRecord): MotionRecord => ({
  ...record,
  tiles: record.tiles.map(
    (tile) => tile && { ...tile, x: tile.x.slice(), y: tile.y.slice(), misfit: new Float32Array() },
  ),
  brightness: [],
  cells: [],
  frameDifference: record.frameDifference.slice(),
});

export const keepTracks = (tracks: Tracks): Tracks => ({ ...tracks, record: copyOfTracks(tracks.record) });

/** The record with each of its channels changed. */
export const mapChannels = (
  record: MotionRecord,
  change: (values: Float32Array) => Float32Array,
): MotionRecord => ({
  ...record,
  tiles: record.tiles.map(
    (tile) => tile && { ...tile, x: change(tile.x), y: change(tile.y), misfit: change(tile.misfit) },
  ),
  brightness: record.brightness.map(change),
  cells: record.cells.map(change),
  frameDifference: change(record.frameDifference),
});

/** The samples from `from` up to `to`, as views. */
export const sliceOf = (record: MotionRecord, from: number, to: number): MotionRecord => ({
  ...mapChannels(record, (values) => values.subarray(from, to)),
  startSeconds: record.startSeconds + from / record.rate,
  length: to - from,
});
