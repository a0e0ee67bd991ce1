import type { Region, Size } from '../image/frame.ts';
import { Clock, RESTART } from '../signal/clock.ts';
import { type Series, Track } from '../signal/series.ts';
import { Probe } from './cell-sampler.ts';
import { MotionSpectra } from './motion-spectra.ts';
import { type Movement, readMovement } from './oscillation.ts';
import { type Pulse, readPulse } from './pulse.ts';
import { WHOLE_FRAMES } from './reading.ts';

export const WHOLE_FRAME: Region = { x: 0, y: 0, width: 1, height: 1 };

/** Live, a pulse is read from this much of the past. Vibration and breathing use their whole tracks. */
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
  readonly grid: Probe;
  private readonly clock = new Clock();
  private readonly tracks: Record<keyof typeof LIVE_SAMPLES, Track>;
  private seconds = 0;
  private step = 0;
  private lastUs = 0;
  private current: Findings | undefined;

  constructor(
    kernels: WebAssembly.Module,
    private readonly options: AnalyzerOptions,
  ) {
    const { width, height, region, isWhole } = options;
    this.grid = new Probe(kernels, { width, height }, region ?? WHOLE_FRAME);
    const track = (name: keyof typeof LIVE_SAMPLES, values: Float64Array, shortestSeconds?: number) =>
      new Track(values.length, isWhole ? WHOLE_FRAMES : LIVE_SAMPLES[name], shortestSeconds);
    const { motion, color } = this.grid;
    this.tracks = {
      fast: track('fast', motion),
      slow: track('slow', motion, 0.085),
      color: track('color', color, 0.024),
    };
  }

  push(frame: Uint8Array, timestampUs: number): void {
    const { grid, tracks } = this;
    const steps = this.clock.tick(timestampUs);
    const { captureFps } = this.options;
    const elapsed = captureFps ? steps / captureFps : (timestampUs - this.lastUs) / 1e6;
    this.lastUs = timestampUs;
    this.current = undefined;
    if (steps === RESTART) {
      for (const track of Object.values(tracks)) track.clear();
    } else {
      this.seconds += elapsed;
      this.step += steps;
    }
    grid.measure(frame, steps === RESTART ? undefined : elapsed);
    tracks.fast.push(this.seconds, this.step, grid.motion);
    tracks.slow.push(this.seconds, this.step, grid.motion);
    tracks.color.push(this.seconds, this.step, grid.color);
  }

  get findings(): Findings {
    this.current ??= this.find();
    return this.current;
  }

  private find(): Findings {
    const { grid, tracks } = this;
    const isWhole = this.options.isWhole ?? false;
    const last = (track: Track, seconds?: number) =>
      grid.cells.length > 0 ? track.last(seconds) : undefined;
    const spectra = (track: Track) =>
      once(() => {
        const series = last(track);
        return series && new MotionSpectra(grid, series);
      });
    const pulseSeconds = isWhole ? Infinity : PULSE_SECONDS;
    const color = once(() => last(tracks.color, pulseSeconds));
    const [fast, slow] = [spectra(tracks.fast), spectra(tracks.slow)];
    const pulse = once(() => readPulse(grid, color(), last(tracks.slow, pulseSeconds), isWhole));
    return {
      color,
      fast,
      slow,
      pulse,
      breathing: once(() => {
        // The heart rocks the head, at a rate that breathing could have.
        const { reading } = pulse();
        return readMovement('breathing', slow(), {
          isWhole,
          avoidHz: reading.state === 'ok' ? reading.hz : undefined,
        });
      }),
      vibration: once(() => readMovement('vibration', fast(), { isWhole })),
    };
  }
}
