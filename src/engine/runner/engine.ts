import { frameBytes, type Size } from '../image/frame.ts';
import { allRows, type Rows } from '../image/rows.ts';
import type { AchievedGain, PrecomputedField } from '../methods/method.ts';
import type { Settings } from '../settings/schema.ts';
import { bandInBins } from '../signal/band.ts';
import { Clock, RESTART } from '../signal/clock.ts';
import type { Tick } from '../signal/filters/filter.ts';
import { checkMemory, Graph, graphKey } from './graph.ts';
import { type Overlay, PLAIN_OVERLAY } from './overlay.ts';

/** Seconds over which the camera's movement is averaged. */
const SHAKE_SECONDS = 1;

/**
 * Magnifies one strip of every frame, or all of it. Engines that are given the same frames and
 * settings write the same pixels, however the frame is split among them.
 */
export class Engine {
  overlay: Overlay = PLAIN_OVERLAY;
  /** The camera's recent speed in pixels a second; 0 with all scene helpers off. */
  shakeSpeed = 0;
  private readonly clock = new Clock();
  private readonly tick: Tick = { kind: 'start', steps: 0, seconds: 0, fps: 0 };
  private graph!: Graph;
  private key = '';
  private output!: Uint8Array<ArrayBuffer>;
  /** Steps since the history began; 0 before its first frame. */
  private age = 0;
  private tunedFps = 0;

  constructor(
    private readonly kernels: WebAssembly.Module,
    readonly size: Size,
    public settings: Settings,
    private readonly rows: Rows = allRows(size),
  ) {
    this.update(settings);
  }

  /** The true frame rate; 0 until it is known. */
  get fps(): number {
    return this.settings.captureFps ?? this.clock.fps;
  }

  /** Of the last frame. Undefined if it showed no measured movement. */
  get achieved(): AchievedGain | undefined {
    return this.graph.achieved;
  }

  /** The share of the history that holds real frames. */
  get fill(): number {
    return this.settings.filter === 'butterworth' ? 1 : Math.min(1, this.age / this.settings.history);
  }

  /** Changes nothing if it throws. */
  update(settings: Settings): void {
    const key = graphKey(this.size, settings);
    if (key !== this.key) {
      checkMemory(this.size, settings);
      const graph = new Graph(this.size, settings, this.rows);
      graph.space.allocate(this.kernels);
      this.output = graph.space.bytes.subarray(graph.output, graph.output + frameBytes(this.size));
      this.graph = graph;
      this.key = key;
      this.age = 0;
      this.tunedFps = 0;
    }
    const { low, high, unit } = this.settings;
    if (low !== settings.low || high !== settings.high || unit !== settings.unit) this.tunedFps = 0;
    this.settings = settings;
  }

  /** Makes the next frame the first of a new history. */
  restart(): void {
    this.clock.reset();
  }

  /** Returns a view of the whole frame, in which this engine's strip is valid until the next call. */
  process(frame: Uint8Array, timestampUs: number): Uint8Array<ArrayBuffer> {
    return this.run(this.advance(frame, timestampUs, false));
  }

  /** Puts this frame in the place of the last one, so that the filters carry on across a cut. */
  splice(frame: Uint8Array, timestampUs: number): Uint8Array<ArrayBuffer> {
    return this.run(this.advance(frame, timestampUs, true));
  }

  /** Draws a frame as its precomputed field says. The next frame without one starts a new history. */
  replay(frame: Uint8Array, timestampUs: number, precomputed: PrecomputedField): Uint8Array<ArrayBuffer> {
    const steps = this.clock.tick(timestampUs);
    const { fps } = this;
    const tick: Tick =
      steps === RESTART
        ? { kind: 'start', steps: 0, seconds: 0, fps }
        : { kind: 'next', steps, seconds: steps && steps / fps, fps };
    this.age = 0;
    this.shakeSpeed = 0;
    this.graph.space.bytes.set(frame, this.graph.input);
    this.graph.replay(precomputed, tick, this.settings, this.overlay);
    return this.output;
  }

  private advance(frame: Uint8Array, timestampUs: number, isSpliced: boolean): Tick {
    const { graph, tick, clock } = this;
    graph.space.bytes.set(frame, graph.input);
    tick.steps = 0;
    if (isSpliced && this.age > 0) {
      clock.jumpTo(timestampUs);
      tick.kind = 'splice';
    } else {
      const steps = clock.tick(timestampUs);
      tick.kind = steps === RESTART || this.age === 0 || steps > this.settings.history ? 'start' : 'next';
      if (tick.kind === 'next') tick.steps = steps;
      this.age = tick.kind === 'next' ? this.age + steps : 1;
    }
    if (tick.steps > 0 && this.fps !== this.tunedFps) {
      this.tunedFps = this.fps;
      graph.filters.tune(bandInBins(this.settings, this.fps));
    }
    tick.seconds = tick.steps && tick.steps / this.fps;
    tick.fps = this.fps;
    return tick;
  }

  private run(tick: Tick): Uint8Array<ArrayBuffer> {
    const moved = this.graph.run(tick, this.settings, this.overlay);
    this.shakeSpeed = this.shakeSpeed * Math.exp(-tick.seconds / SHAKE_SECONDS) + moved / SHAKE_SECONDS;
    return this.output;
  }
}
