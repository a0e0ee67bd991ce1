// The recent past of many channels, and a view of it on an even time grid.

/** Timestamps within this share of a period of an even grid are taken to be on it. */
const ON_GRID = 0.35;

export interface Series {
  /** Samples a second. */
  readonly rate: number;
  readonly length: number;
  readonly seconds: number;
  /** 0 where a sample stands in for a lost frame, else 1. */
  readonly present: Float64Array;
  /** One channel, with lost frames filled along straight lines. */
  read(channel: number): Float64Array;
  /** A channel's newest sample. */
  latest(channel: number): number;
}

export class SeriesBuffer {
  private readonly values: Float32Array;
  private readonly times: Float64Array;
  private readonly steps: Float64Array;
  /** The sample being gathered: its channels, then its time and its step. */
  private readonly sums: Float64Array;
  private gathered = 0;
  private count = 0;
  private closedAt = -Infinity;

  /** Frames closer than `shortestSeconds` are averaged into one sample. */
  constructor(
    private readonly channels: number,
    private readonly capacity: number,
    private readonly shortestSeconds = 0,
  ) {
    this.values = new Float32Array(channels * capacity);
    this.times = new Float64Array(capacity);
    this.steps = new Float64Array(capacity);
    this.sums = new Float64Array(channels + 2);
  }

  clear(): void {
    this.sums.fill(0);
    this.gathered = 0;
    this.count = 0;
    this.closedAt = -Infinity;
  }

  /** `step` is the frame's number on the clock's grid. */
  push(seconds: number, step: number, values: Float64Array): void {
    const { sums, channels, capacity } = this;
    for (let channel = 0; channel < channels; channel++) sums[channel] += values[channel];
    sums[channels] += seconds;
    sums[channels + 1] += step;
    this.gathered++;
    if (seconds - this.closedAt < this.shortestSeconds) return;

    const slot = this.count++ % capacity;
    const share = 1 / this.gathered;
    for (let channel = 0; channel < channels; channel++)
      this.values[slot * channels + channel] = share * sums[channel];
    this.times[slot] = share * sums[channels];
    this.steps[slot] = share * sums[channels + 1];
    this.closedAt = seconds;
    this.gathered = 0;
    sums.fill(0);
  }

  /** The newest `seconds`, or all there is. Undefined with under eight samples. Valid until the next push. */
  last(seconds = Infinity): Series | undefined {
    const held = Math.min(this.count, this.capacity);
    const slots = Array.from({ length: held }, (_, at) => (this.count - held + at) % this.capacity).filter(
      (slot) => this.closedAt - this.times[slot] <= seconds,
    );
    if (slots.length < 8) return undefined;
    const steps = slots.map((slot) => this.steps[slot] - this.steps[slots[0]]);
    const times = snap(
      slots.map((slot) => this.times[slot] - this.times[slots[0]]),
      steps,
    );
    const span = times[times.length - 1];
    if (!(span > 0)) return undefined;
    const length =
      1 + Math.round(Math.min(steps[steps.length - 1], span / this.shortestSeconds, 3 * slots.length));
    const rate = (length - 1) / span;

    const before = new Uint32Array(length);
    const after = new Uint32Array(length);
    const share = new Float64Array(length);
    const present = new Float64Array(length);
    for (let at = 0, near = 0; at < length; at++) {
      const time = at / rate;
      while (near < slots.length - 2 && times[near + 1] <= time) near++;
      before[at] = slots[near] * this.channels;
      after[at] = slots[near + 1] * this.channels;
      share[at] = Math.min(1, (time - times[near]) / (times[near + 1] - times[near] || 1));
      present[at] = Number(Math.min(time - times[near], times[near + 1] - time) * rate < 0.75);
    }
    const read = (channel: number) => {
      const result = new Float64Array(length);
      for (let at = 0; at < length; at++) {
        const from = this.values[before[at] + channel];
        result[at] = from + share[at] * (this.values[after[at] + channel] - from);
      }
      return result;
    };
    const latest = (channel: number) => this.values[after[length - 1] + channel];
    return { rate, length, seconds: span, present, read, latest };
  }
}

/** Smooths jitter away by putting times on the line through their steps, unless the rate has changed. */
function snap(times: number[], steps: number[]): number[] {
  const meanStep = steps.reduce((sum, step) => sum + step) / steps.length;
  const meanTime = times.reduce((sum, time) => sum + time) / times.length;
  const sum = (term: (step: number, time: number) => number) =>
    steps.reduce((total, step, at) => total + term(step - meanStep, times[at] - meanTime), 0);
  const period = sum((step, time) => step * time) / sum((step) => step * step);
  const misfit = Math.sqrt(sum((step, time) => (time - period * step) ** 2) / times.length);
  return misfit < ON_GRID * period ? steps.map((step) => period * step) : times;
}
