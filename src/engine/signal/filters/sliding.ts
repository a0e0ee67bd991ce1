import type { Rows } from '../../image/rows.ts';
import { type Plane, roundUp, type Workspace } from '../../image/workspace.ts';
import type { Band } from '../band.ts';
import type { FilterBank, Moves, PlaneFilter } from './filter.ts';
import type { Weights } from './weights.ts';

/** Every row's bins are summed afresh once in this many frames, so rounding cannot build up. */
const REFRESH_FRAMES = 16384;

/** The FFT filters: a circular history, and a sliding DFT that keeps only the band's bins. */
export class SlidingBank implements FilterBank {
  weights: Weights = { first: 1, re: [], im: [] };
  /** Past this many bins, one dot product over the history is cheaper than sliding them. */
  readonly maxBins: number;
  readonly circle: number;
  readonly terms: number;
  readonly taps: number;
  private readonly cos: Float64Array;
  private readonly sin: Float64Array;
  private termsSlot = -1;

  constructor(
    readonly space: Workspace,
    readonly length: number,
    private readonly design: (bins: Band, length: number) => Weights,
  ) {
    this.maxBins = Math.ceil(length / 6);
    this.circle = space.reserve(8 * length);
    this.terms = space.reserve(16 * this.maxBins);
    this.taps = space.reserve(4 * length);
    this.cos = Float64Array.from({ length }, (_, at) => Math.cos((2 * Math.PI * at) / length));
    this.sin = Float64Array.from({ length }, (_, at) => Math.sin((2 * Math.PI * at) / length));
  }

  get slides(): boolean {
    return this.weights.re.length <= this.maxBins;
  }

  attach(input: Plane, rows: Rows): PlaneFilter {
    return new SlidingFilter(this, input, rows);
  }

  tune(bins: Band): void {
    const { length, cos, sin } = this;
    const { floats } = this.space;
    this.weights = this.design(bins, length);
    this.termsSlot = -1;
    const { first, re, im } = this.weights;
    for (let at = 0; at < re.length; at++) {
      // The inverse FFT's 1/N, doubled for the mirror image that all bins but Nyquist have.
      const scale = (2 * (first + at) === length ? 1 : 2) / length;
      re[at] *= scale;
      im[at] *= scale;
    }
    for (let age = 0; age < length; age++) {
      floats[this.circle / 4 + 2 * age] = cos[age];
      floats[this.circle / 4 + 2 * age + 1] = sin[age];
      if (this.slides) continue;
      let tap = 0;
      for (let at = 0; at < re.length; at++) {
        const angle = ((first + at) * age) % length;
        tap += re[at] * cos[angle] - im[at] * sin[angle];
      }
      floats[this.taps / 4 + age] = tap;
    }
  }

  /** Writes what `slideBins` needs for a sample entering this slot. */
  writeTerms(slot: number): void {
    if (slot === this.termsSlot) return;
    this.termsSlot = slot;
    const { floats } = this.space;
    const { first, re, im } = this.weights;
    for (let at = 0, to = this.terms / 4; at < re.length; at++, to += 4) {
      const angle = ((first + at) * slot) % this.length;
      const cos = this.cos[angle];
      const sin = this.sin[angle];
      floats[to] = cos;
      floats[to + 1] = sin;
      floats[to + 2] = re[at] * cos - im[at] * sin;
      floats[to + 3] = re[at] * sin + im[at] * cos;
    }
  }
}

class SlidingFilter implements PlaneFilter {
  readonly output: Plane;
  private readonly rowBytes: number;
  private readonly slotBytes: number;
  private readonly history: number;
  private readonly state: number;
  /** Samples taken. Slots not yet written stand for copies of slot 0, the first frame. */
  private count = 0;
  /** The bins that `state` holds; a count of -1 when it is out of date. */
  private firstBin = 0;
  private bins = -1;

  constructor(
    private readonly bank: SlidingBank,
    private readonly input: Plane,
    private readonly rows: Rows,
  ) {
    this.rowBytes = 4 * roundUp(input.width, 8);
    this.slotBytes = this.rowBytes * (rows.bottom - rows.top);
    this.history = bank.space.reserve(bank.length * this.slotBytes);
    this.state = bank.space.reserve(2 * bank.maxBins * this.slotBytes);
    this.output = bank.space.plane(input);
  }

  private get filled(): number {
    return Math.min(this.count, this.bank.length);
  }

  start(): void {
    const { space } = this.bank;
    space.kernels.storeFrame(this.input.ref, 0, this.history, this.history, this.rows.top, this.rows.bottom);
    space.clear(this.output);
    this.count = 1;
    this.bins = -1;
  }

  splice(): void {
    const { space, length } = this.bank;
    const { top, bottom } = this.rows;
    space.kernels.offsetHistory(
      this.input.ref,
      this.history,
      this.slotBytes,
      this.filled,
      (this.count - 1) % length,
      top,
      bottom,
    );
  }

  carry({ list, count }: Moves): void {
    const { carrySamples } = this.bank.space.kernels;
    const sums = 2 * this.bins;
    carrySamples(list, count, this.history, this.rowBytes, 0, 4, this.filled, this.slotBytes, false);
    carrySamples(list, count, this.state, sums * this.rowBytes, 3, sums * 32, sums, 32, false);
  }

  step(lag: number): void {
    const { bank, history, slotBytes, input, output } = this;
    const { kernels } = bank.space;
    const { top, bottom } = this.rows;
    const slot = this.count % bank.length;
    const newest = history + slot * slotBytes;
    const last = history + ((this.count - 1) % bank.length) * slotBytes;
    if (bank.slides) {
      const oldest = this.count < bank.length ? history : newest;
      this.refreshBins();
      bank.writeTerms(slot);
      kernels.slideBins(
        input.ref,
        lag,
        last,
        oldest,
        newest,
        this.state,
        bank.terms,
        this.bins,
        output.ref,
        top,
        bottom,
      );
      this.count++;
    } else {
      kernels.storeFrame(input.ref, lag, last, newest, top, bottom);
      this.count++;
      this.bins = -1;
      kernels.convolveHistory(
        history,
        slotBytes,
        this.filled,
        bank.length,
        slot,
        bank.taps,
        output.ref,
        top,
        bottom,
      );
    }
  }

  private refreshBins(): void {
    const { first, re } = this.bank.weights;
    const { top, bottom } = this.rows;
    if (first !== this.firstBin || re.length !== this.bins) {
      this.firstBin = first;
      this.bins = re.length;
      this.rebuild(top, bottom);
      return;
    }
    // The turn goes by the row's place in the frame, so that every split gives the same numbers.
    const rowsPerFrame = this.input.height / REFRESH_FRAMES;
    const turn = this.count % REFRESH_FRAMES;
    const row = Math.floor(turn * rowsPerFrame);
    if (row < Math.floor((turn + 1) * rowsPerFrame) && row >= top && row < bottom) this.rebuild(row, row + 1);
  }

  private rebuild(top: number, bottom: number): void {
    const { space, length, circle } = this.bank;
    const offset = (top - this.rows.top) * this.rowBytes;
    const state = this.state + 2 * this.bins * offset;
    const bytes = (bottom - top) * this.rowBytes;
    space.kernels.rebuildBins(
      this.history + offset,
      this.slotBytes,
      this.filled,
      length,
      circle,
      this.firstBin,
      this.bins,
      state,
      bytes,
    );
  }
}
