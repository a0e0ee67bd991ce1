// Measures frames into the record. It holds the recent samples twice: every frame, and a longer past at a
// lower rate for movement that is too slow for the first.
import { area, type Region } from '../image/frame.ts';
import type { Plane, Workspace } from '../image/workspace.ts';
import { correlation } from '../signal/statistics.ts';
import { type Tensor, tensorOf } from '../signal/tensor.ts';
import { layOutTiles, type TileLayout } from '../tracking/tile-grid.ts';
import { TileTracker } from '../tracking/tile-tracker.ts';
import type { Band, MotionRecord, Segment } from './record.ts';
import { SampleBuffer } from './sample-buffer.ts';
import { CELLS_A_TILE, Thumbnail } from './thumbnail.ts';
import type { Timeline } from './timeline.ts';

/** Samples in a segment, and those that the next one starts with, so that nothing is cut in both. */
export const SEGMENTS = {
  clip: { fast: { length: 3072, overlap: 768 }, slow: { length: 1024, overlap: 256 } },
  live: { fast: { length: 680, overlap: 680 }, slow: { length: 460, overlap: 460 } },
};
/** Room past a live segment, so that it is not moved for every frame. */
const LIVE_SPARE = 64;
/** The slow record has a sample for every few frames: about this many a true second, within these limits. */
const [SLOW_RATE, LEAST_DECIMATION, MOST_DECIMATION] = [10, { clip: 8, live: 2 }, 13];
const CHANNELS_A_TILE = 4;
/** A frame rate that changes by more than this factor ends the segment. */
const RATE_CHANGE = 1.1;
/** At a cut, most tiles stop matching at once, and the thumbnail's correlation with the last one falls under this. */
const CUT_CORRELATION = 0.8;
const TENSOR_EVERY = 16;
export const FEWEST_SAMPLES = 32;

export interface RecorderOptions {
  readonly regions: readonly Region[];
  /** Hears each segment of a clip as it ends; the record is valid during the call. Left out, only the last seconds are kept. */
  onSegment?(segment: Segment): void;
}

export class Recorder {
  readonly grid: TileLayout;
  private readonly tracker: TileTracker;
  private readonly thumbnail: Thumbnail;
  private readonly sample: Float32Array;
  private readonly buffers: Record<Band, SampleBuffer>;
  private readonly segments: (typeof SEGMENTS)['clip'];
  /** Samples that no segment has held yet. */
  private readonly fresh = { fast: 0, slow: 0 };
  private readonly tensors: { mean: Tensor; count: number }[];
  private decimation = 0;
  private fps = 0;

  constructor(
    space: Workspace,
    luma: Plane,
    private readonly options: RecorderOptions,
  ) {
    this.grid = layOutTiles({ width: luma.width, height: luma.height }, options.regions);
    this.tracker = new TileTracker(space, luma, this.grid);
    this.thumbnail = new Thumbnail(space, this.grid);
    this.sample = new Float32Array((CHANNELS_A_TILE + CELLS_A_TILE) * this.grid.tiles.length + 1);
    this.segments = SEGMENTS[options.onSegment ? 'clip' : 'live'];
    const buffer = (band: Band) =>
      new SampleBuffer(this.sample.length, this.segments[band].length + (options.onSegment ? 0 : LIVE_SPARE));
    this.buffers = { fast: buffer('fast'), slow: buffer('slow') };
    this.tensors = this.grid.tiles.map(() => ({ mean: [0, 0, 0], count: 0 }));
  }

  /** Measures the frame in `luma`, which `timeline` has just been advanced to. */
  record(timeline: Timeline): void {
    const { tracker, thumbnail } = this;
    const { fast } = this.buffers;
    const hasChanged = this.fps > 0 && Math.abs(Math.log(timeline.fps / this.fps)) > Math.log(RATE_CHANGE);
    const settledBefore = tracker.settledShare;
    if (timeline.isBreak) tracker.start();
    else tracker.follow();
    thumbnail.take(tracker.plane);
    const isCut =
      !timeline.isBreak &&
      tracker.settledShare < settledBefore - 0.5 &&
      correlation(thumbnail.now, thumbnail.last) < CUT_CORRELATION;
    if (isCut) tracker.start();
    if (timeline.isBreak || isCut || hasChanged) this.close();
    if (tracker.age === 0 || tracker.hasJustSettled) for (const tensor of this.tensors) tensor.count = 0;
    if (tracker.hasJustSettled || tracker.age % TENSOR_EVERY === 0) this.averageTensors();
    if (timeline.steps === 0 && fast.length > 0) return;
    for (let missing = fast.length > 0 ? timeline.steps - 1 : 0; missing > 0; missing--) this.append();
    this.append(timeline.seconds, this.readTiles());
    if (fast.length >= FEWEST_SAMPLES && !this.fps) {
      this.fps = timeline.fps;
      const least = LEAST_DECIMATION[this.options.onSegment ? 'clip' : 'live'];
      this.decimation = Math.max(
        least,
        Math.min(MOST_DECIMATION, Math.round((this.fps * timeline.slowdown) / SLOW_RATE)),
      );
    }
    // A clip that fits one segment needs no slow record.
    if (!this.options.onSegment || this.hasSlowRecord) this.decimate();
  }

  /** Ends the segments in hand, as at the end of a clip. */
  close(): void {
    for (const band of ['fast', 'slow'] as const) this.emit(band, true);
    for (const buffer of Object.values(this.buffers)) buffer.clear();
    this.fps = 0;
  }

  /** Whether the slow record reaches further back than the fast one. */
  get hasSlowRecord(): boolean {
    return this.buffers.fast.dropped > 0;
  }

  /** The newest segment, valid until the next frame. Undefined while it is too short. */
  latest(band: Band): MotionRecord | undefined {
    const buffer = this.buffers[band];
    const length = Math.min(buffer.length, this.segments[band].length);
    if (length < FEWEST_SAMPLES) return undefined;
    const { frame, columns, rows, tiles } = this.grid;
    return {
      ...buffer.sampling(length),
      grid: { frame, columns, rows, tiles },
      tiles: this.tensors.map(({ mean, count }, tile) => {
        const [x, y, misfit] = [0, 1, 2].map((at) => buffer.view(CHANNELS_A_TILE * tile + at, length));
        return count > 0 ? { structureTensor: mean, x, y, misfit } : undefined;
      }),
      brightness: tiles.map((_, tile) => buffer.view(CHANNELS_A_TILE * tile + 3, length)),
      cells: Array.from(this.thumbnail.now, (_, cell) =>
        buffer.view(CHANNELS_A_TILE * tiles.length + cell, length),
      ),
      frameDifference: buffer.view(buffer.channels - 1, length),
    };
  }

  private emit(band: Band, isLast: boolean): void {
    const isOnly = isLast && !this.hasSlowRecord;
    const record =
      this.options.onSegment && this.fresh[band] > 0 && !(isOnly && band === 'slow') && this.latest(band);
    if (record) this.options.onSegment?.({ record, band, isOnly, isLast });
    this.fresh[band] = 0;
  }

  private makeRoom(band: Band): void {
    const buffer = this.buffers[band];
    if (buffer.length === buffer.capacity) {
      if (band === 'fast') this.decimate();
      this.emit(band, false);
      buffer.keepLast(this.segments[band].overlap);
    }
    this.fresh[band]++;
  }

  private append(seconds?: number, sample?: Float32Array): void {
    this.makeRoom('fast');
    this.buffers.fast.append(seconds, sample);
  }

  private decimate(): void {
    const { fast, slow } = this.buffers;
    const { decimation } = this;
    while (this.fps) {
      const middle = decimation * (1 + slow.dropped + slow.length) - fast.dropped;
      if (middle + decimation > fast.length) return;
      this.makeRoom('slow');
      slow.appendMean(fast, middle, decimation, fast.times[middle]);
    }
  }

  private readTiles(): Float32Array {
    const { sample, grid } = this;
    const { tiles } = this.tracker;
    const scale = 2 ** grid.level;
    for (let index = 0, at = 0; index < tiles.length; index++, at += CHANNELS_A_TILE) {
      const tile = tiles[index];
      if (!tile || tile.best.misfit === Infinity) {
        sample.fill(Number.NaN, at, at + CHANNELS_A_TILE);
        if (tile && !tile.hasTexture) sample[at + 3] = tile.best.brightness;
        continue;
      }
      sample[at] = scale * (tile.carried.x + tile.pose.x - tile.home.x);
      sample[at + 1] = scale * (tile.carried.y + tile.pose.y - tile.home.y);
      sample[at + 2] = area(grid.size) * tile.best.misfit;
      sample[at + 3] = tile.best.brightness;
    }
    sample.set(this.thumbnail.now, CHANNELS_A_TILE * tiles.length);
    sample[sample.length - 1] = this.tracker.frameDifference;
    return sample;
  }

  /** A tile may take new templates, so its tensor is their mean over about a segment. */
  private averageTensors(): void {
    for (const [at, tile] of this.tracker.tiles.entries()) {
      if (!tile?.hasTexture || tile.lostFrames > 0) continue;
      const own = this.tensors[at];
      const share = 1 / Math.min(++own.count, this.segments.fast.length / TENSOR_EVERY);
      const [xx, xy, yy] = tensorOf(tile.template.axes).map(
        (value, entry) => (1 - share) * own.mean[entry] + (share * value) / 4 ** this.grid.level,
      );
      own.mean = [xx, xy, yy];
    }
  }
}
