import { mean } from '../signal/statistics.ts';
import type { Sampling } from './record.ts';

/** Many channels on one even time grid, each in one run of memory. A sample that is missing is NaN. */
export class SampleBuffer {
  length = 0;
  /** Samples that have left the front. */
  dropped = 0;
  readonly times: Float64Array;
  readonly values: Float32Array;
  /** From one channel to the next. The extra cache line keeps the channels out of one another's cache sets. */
  private readonly stride: number;

  constructor(
    readonly channels: number,
    readonly capacity: number,
  ) {
    this.times = new Float64Array(capacity);
    this.stride = capacity + 16;
    this.values = new Float32Array(channels * this.stride);
  }

  /** With no arguments, a missing sample. */
  append(seconds = Number.NaN, sample?: Float32Array): void {
    const { values, stride } = this;
    for (let channel = 0, at = this.length; channel < this.channels; channel++, at += stride)
      values[at] = sample ? sample[channel] : Number.NaN;
    this.times[this.length++] = seconds;
  }

  keepLast(count: number): void {
    const { length, stride } = this;
    const first = Math.max(0, length - count);
    for (let at = 0; at < this.values.length; at += stride)
      this.values.copyWithin(at, at + first, at + length);
    this.times.copyWithin(0, first, length);
    this.length -= first;
    this.dropped += first;
  }

  clear(): void {
    this.length = 0;
    this.dropped = 0;
  }

  /** The last `count` samples of a channel. The view is valid until the buffer changes. */
  view(channel: number, count: number): Float32Array {
    const end = channel * this.stride + this.length;
    return this.values.subarray(end - count, end);
  }

  /** The regression of time on the sample's number, which smooths the timestamps' jitter away. */
  sampling(length: number): Sampling {
    const times = this.times.subarray(this.length - length, this.length);
    const known = [...times.keys()].filter((at) => !Number.isNaN(times[at]));
    const [middle, middleTime] = [mean(known), mean(known.map((at) => times[at]))];
    const period =
      mean(known.map((at) => (at - middle) * (times[at] - middleTime))) /
      mean(known.map((at) => (at - middle) ** 2));
    // Timestamps are in microseconds, so anything finer is the fit's rounding.
    return {
      startSeconds: Math.round(1e6 * (middleTime - period * middle)) / 1e6 + 0,
      rate: 1 / period,
      length,
    };
  }

  /** Appends the triangular mean of `source` around its sample `middle`, which keeps faster movement from aliasing. */
  appendMean(source: SampleBuffer, middle: number, reach: number, seconds: number): void {
    for (let channel = 0; channel < this.channels; channel++) {
      let sum = 0;
      let total = 0;
      for (let away = 1 - reach, at = channel * source.stride + middle + away; away < reach; away++, at++) {
        if (Number.isNaN(source.values[at])) continue;
        sum += (reach - Math.abs(away)) * source.values[at];
        total += reach - Math.abs(away);
      }
      this.values[channel * this.stride + this.length] = sum / total;
    }
    this.times[this.length++] = seconds;
  }
}
