import type { Region, Size } from '../image/frame.ts';
import { WHOLE_FRAME } from '../image/frame.ts';
import { Clock, RESTART } from '../signal/clock.ts';
import { type Series, SeriesBuffer } from '../signal/series.ts';
import { placeOf } from '../skin/lattice.ts';
import { PulseTracker } from '../skin/pulse/tracker.ts';
import { countBreaths } from './breathing.ts';
import { CellSampler } from './cell-sampler.ts';
import { MotionSpectra } from './motion-spectra.ts';
import { type Movement, readOscillation } from './oscillation.ts';
import { PulseMeter } from './pulse.ts';
import type { Reading } from './reading.ts';
import { WHOLE_FRAMES } from './reading.ts';
import type { Swings } from './swings.ts';
import { findSwings } from './swings.ts';

/** Live, color is read from this much of the past. Vibration and breathing use their whole buffers. */
const COLOR_SECONDS = 12;
/** Swings are counted over a long stretch, and over a short one if something broke into that. */
const SWING_SECONDS = { least: 6, short: 10, long: 30 };
const LIVE_SAMPLES = { fast: 680, slow: 460, color: 512 };

export interface AnalyzerOptions extends Size {
  readonly region?: Region;
  readonly captureFps?: number | null;
  /** All of a short video will be pushed, and read once at its end. */
  readonly isWhole?: boolean;
  /** Spares the work of finding faces and skin. */
  readonly ignoresPeople?: boolean;
}

function once<Result>(work: () => Result): () => Result {
  let result: [Result] | undefined;
  return () => {
    result ??= [work()];
    return result[0];
  };
}

/** What the frames so far show. Each part is worked out when first asked for, and holds until the next push. */
export interface Findings {
  color(): Series | undefined;
  fast(): MotionSpectra | undefined;
  slow(): MotionSpectra | undefined;
  pulse(): { readonly reading: Reading };
  swings(): Swings[];
  breathing(): Movement;
  vibration(): Movement;
}

/** Follows the color and the movement of one region of the clean frames. */
export class Analyzer {
  readonly grid: CellSampler;
  readonly pulse: PulseMeter;
  readonly tracker: PulseTracker | undefined;
  private readonly clock = new Clock();
  private readonly buffers: Record<keyof typeof LIVE_SAMPLES, SeriesBuffer>;
  private seconds = 0;
  private step = 0;
  private lastUs = 0;
  private current: Findings | undefined;

  constructor(
    kernels: WebAssembly.Module,
    private readonly options: AnalyzerOptions,
  ) {
    const { width, height, region, isWhole } = options;
    this.grid = new CellSampler(kernels, { width, height }, region ?? WHOLE_FRAME, !options.ignoresPeople);
    this.tracker = this.grid.skin && new PulseTracker(this.grid.skin.frameLattice);
    this.pulse = new PulseMeter(isWhole ?? false);
    const buffer = (name: keyof typeof LIVE_SAMPLES, values: Float64Array, shortestSeconds?: number) =>
      new SeriesBuffer(values.length, isWhole ? WHOLE_FRAMES : LIVE_SAMPLES[name], shortestSeconds);
    const { color } = this.grid;
    const { motion } = this.grid.movement;
    this.buffers = {
      fast: buffer('fast', motion),
      slow: buffer('slow', motion, 0.085),
      color: buffer('color', color, 0.024),
    };
  }

  push(frame: Uint8Array, timestampUs: number): void {
    const { grid, buffers } = this;
    const steps = this.clock.tick(timestampUs);
    const { captureFps } = this.options;
    const elapsed = captureFps ? steps / captureFps : (timestampUs - this.lastUs) / 1e6;
    this.lastUs = timestampUs;
    this.current = undefined;
    if (steps === RESTART) {
      for (const buffer of Object.values(buffers)) buffer.clear();
      this.pulse.clear();
    } else {
      this.seconds += elapsed;
      this.step += steps;
    }
    grid.measure(frame, steps === RESTART ? undefined : elapsed);
    if (grid.skin)
      this.tracker?.push(grid.skin.measure(steps === RESTART ? undefined : elapsed), this.seconds, this.step);
    this.pulse.take(this.tracker?.state);
    buffers.fast.push(this.seconds, this.step, grid.movement.motion);
    buffers.slow.push(this.seconds, this.step, grid.movement.motion);
    buffers.color.push(this.seconds, this.step, grid.color);
  }

  get isWhole(): boolean {
    return this.options.isWhole ?? false;
  }

  /** With no face to point at: the patches that follow the pulse. */
  get skin(): Region[] {
    const lattice = this.grid.skin?.frameLattice;
    if (!lattice || !this.tracker || this.faces.length > 0) return [];
    return [...this.tracker.pulsatility.shares.entries()]
      .filter(([, share]) => share > 0.5)
      .map(([at]) =>
        this.grid.squareAt(
          ...placeOf(lattice, at % lattice.columns, Math.floor(at / lattice.columns)),
          lattice.stepPx,
        ),
      );
  }

  /** The followed one first. */
  get faces(): Region[] {
    return this.grid.skin?.follower.faces.map(({ x, y, side }) => this.grid.squareAt(x, y, side)) ?? [];
  }

  get findings(): Findings {
    this.current ??= this.find();
    return this.current;
  }

  private find(): Findings {
    const { grid, buffers } = this;
    const { isWhole } = this;
    const last = (buffer: SeriesBuffer, seconds?: number) =>
      grid.cells.length > 0 ? buffer.last(seconds) : undefined;
    const spectra = (buffer: SeriesBuffer) =>
      once(() => {
        const series = last(buffer);
        return series && new MotionSpectra(grid, series);
      });

    const color = once(() => last(buffers.color, isWhole ? Infinity : COLOR_SECONDS));
    const [fast, slow] = [spectra(buffers.fast), spectra(buffers.slow)];

    const [face] = this.faces;
    const swingsIn = (seconds: number) => {
      const series = last(buffers.slow, seconds);
      return series && series.seconds > SWING_SECONDS.least ? findSwings(grid, series, face) : [];
    };
    const swings = once(() => swingsIn(SWING_SECONDS.long));
    return {
      color,
      fast,
      slow,
      pulse: () => this.pulse,
      swings,
      breathing: once(() => {
        // The heart rocks the head, at a rate that breathing could have.
        const pulseHz = this.pulse.hintedHz;
        const steady = readOscillation('breathing', slow(), { isWhole, avoidHz: pulseHz });
        if (steady.reading.state === 'ok') return steady;
        const options = { isWhole, hasFace: face !== undefined, pulseHz };
        return (
          countBreaths(swings(), options) ?? countBreaths(swingsIn(SWING_SECONDS.short), options) ?? steady
        );
      }),
      vibration: once(() => readOscillation('vibration', fast(), { isWhole })),
    };
  }
}
