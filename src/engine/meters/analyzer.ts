import type { Region, Size } from '../image/frame.ts';
import { WHOLE_FRAME } from '../image/frame.ts';
import { Clock, RESTART } from '../signal/clock.ts';
import { type Series, SeriesBuffer } from '../signal/series.ts';
import { CellSampler } from './cell-sampler.ts';
import { MotionSpectra } from './motion-spectra.ts';
import { type Movement, readOscillation } from './oscillation.ts';
import { type Pulse, readPulse } from './pulse.ts';
import { WHOLE_FRAMES } from './reading.ts';

/** Live, a pulse is read from this much of the past. Vibration and breathing use their whole buffers. */
const PULSE_SECONDS = 12;
const LIVE_SAMPLES = { fast: 680, slow: 460, color: 512 };

export interface AnalyzerOptions extends Size {
  readonly region?: Region;
  readonly captureFps?: number | null;
  /** All of a short video will be pushed, and read once at its end. */
  readonly isWhole?: boolean;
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
  pulse(): Pulse;
  breathing(): Movement;
  vibration(): Movement;
}

/** Follows the color and the movement of one region of the clean frames. */
export class Analyzer {
  readonly grid: CellSampler;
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
    this.grid = new CellSampler(kernels, { width, height }, region ?? WHOLE_FRAME);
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
    } else {
      this.seconds += elapsed;
      this.step += steps;
    }
    grid.measure(frame, steps === RESTART ? undefined : elapsed);
    buffers.fast.push(this.seconds, this.step, grid.movement.motion);
    buffers.slow.push(this.seconds, this.step, grid.movement.motion);
    buffers.color.push(this.seconds, this.step, grid.color);
  }

  get findings(): Findings {
    this.current ??= this.find();
    return this.current;
  }

  private find(): Findings {
    const { grid, buffers } = this;
    const isWhole = this.options.isWhole ?? false;
    const last = (buffer: SeriesBuffer, seconds?: number) =>
      grid.cells.length > 0 ? buffer.last(seconds) : undefined;
    const spectra = (buffer: SeriesBuffer) =>
      once(() => {
        const series = last(buffer);
        return series && new MotionSpectra(grid, series);
      });
    const pulseSeconds = isWhole ? Infinity : PULSE_SECONDS;
    const color = once(() => last(buffers.color, pulseSeconds));
    const [fast, slow] = [spectra(buffers.fast), spectra(buffers.slow)];
    const pulse = once(() => readPulse(grid, color(), last(buffers.slow, pulseSeconds), isWhole));
    return {
      color,
      fast,
      slow,
      pulse,
      breathing: once(() => {
        // The heart rocks the head, at a rate that breathing could have.
        const { reading } = pulse();
        return readOscillation('breathing', slow(), {
          isWhole,
          avoidHz: reading.state === 'ok' ? reading.hz : undefined,
        });
      }),
      vibration: once(() => readOscillation('vibration', fast(), { isWhole })),
    };
  }
}
