// Plans a file's picture from the record that gives its numbers. The tracks say how much of each shape there is at
// each moment, and a regression of every cell's steps on that gives the shapes their outlines.
import { area, type Size } from '../image/frame.ts';
import { type Layers, Workspace } from '../image/workspace.ts';
import { reachOf } from '../optical-flow/dense/reach.ts';
import { type MotionRecord, sliceOf, type Tracks } from '../record/record.ts';
import type { Settings } from '../settings/schema.ts';
import { bandInBins } from '../signal/band.ts';
import { meanSquare, quantile } from '../signal/statistics.ts';
import { responseOf } from '../signal/zero-phase.ts';
import { calibrate, readOnTiles, trackedNoise } from './calibration.ts';
import { LockIn } from './lock-in.ts';
import { FADE_SAMPLES, type MovementPlan, sampleAt, valueAt } from './plan.ts';
import { MOST_COMPONENTS, type PrincipalComponent, principalComponents } from './principal-components.ts';
import { Sampler } from './sampler.ts';
import { ShapeSolver, STYLES } from './shape-solver.ts';

/** A window holds so many cycles of the band's middle, within these numbers of frames. Shapes may change from one to the next. */
const WINDOW = { cycles: 8, least: 360, most: 1500 };

/** √2 times the RMS, or nearer the peak for a movement that is brief. */
const amplitudeOf = (coordinate: Float64Array): number =>
  Math.max(Math.sqrt(2 * meanSquare(coordinate)), 0.6 * quantile(coordinate.map(Math.abs), 0.99));

/** Frames in a window, and those on each side of it on which the filter settles. */
export function windowFrames(settings: Settings, fps: number): { length: number; context: number } {
  const { low, high } = bandInBins(settings, fps);
  const wanted = (WINDOW.cycles * settings.history) / Math.sqrt(low * high);
  // A throb is faint, and needs all the beats that it can get.
  const length = Math.round(
    Math.max(WINDOW[settings.followPulse ? 'most' : 'least'], Math.min(WINDOW.most, wanted)),
  );
  return { length, context: Math.max(FADE_SAMPLES, length >> 2) };
}

type Window = Pick<MovementPlan, 'firstUs' | 'rate' | 'from' | 'to'>;

export class MovementPlanner {
  private readonly sampler: Sampler;
  private readonly lockIn: LockIn;
  private readonly solver: ShapeSolver;
  private readonly flowRhs: Layers;
  private open: { window: Window; record: MotionRecord; components?: PrincipalComponent[] } | undefined;
  private isFitting = false;

  constructor(
    kernels: WebAssembly.Module,
    size: Size,
    private readonly settings: Settings,
  ) {
    const space = new Workspace(size.width);
    this.sampler = new Sampler(space, size);
    this.lockIn = new LockIn(space, this.sampler, MOST_COMPONENTS);
    this.solver = new ShapeSolver(space, this.sampler.steps, this.lockIn.structureTensor, STYLES.picture);
    this.flowRhs = space.layers(this.sampler.steps.cells, 2);
    space.allocate(kernels);
  }

  /** Opens the window of those samples. `fps` is the true frame rate. */
  begin({ record: whole, originUs }: Tracks, from: number, to: number, fps: number): void {
    const { context } = windowFrames(this.settings, fps);
    const first = Math.max(0, from - context);
    const record = sliceOf(whole, first, Math.min(whole.length, to + context));
    const { rate, startSeconds } = record;
    const window = { firstUs: originUs + 1e6 * startSeconds, rate, from: from - first, to: to - first };
    const components = principalComponents(record, responseOf(this.settings, fps));
    this.open = { window, record, components };
    this.isFitting = false;
  }

  /** Takes the window's next frame, at its time on the clip's timeline. */
  take(frame: Uint8Array, timeUs: number): void {
    const { sampler, lockIn } = this;
    if (!this.open?.components?.length) return;
    const { window, components } = this.open;
    sampler.take(frame, timeUs);
    if (!this.isFitting) {
      const offsetUs = timeUs - 1e6 * sampler.seconds;
      const valuesOf = (series: 'coordinate' | 'unfiltered') => (seconds: number) =>
        components.map((each) => valueAt(each[series], sampleAt(window, offsetUs + 1e6 * seconds)));
      const end = (window.firstUs - offsetUs) / 1e6 + window.to / window.rate;
      lockIn.begin(valuesOf('unfiltered'), sampler.seconds, end, valuesOf('coordinate'));
      this.isFitting = true;
    }
    lockIn.record();
  }

  finish(): MovementPlan {
    const { solver, lockIn, flowRhs, open } = this;
    if (!open) throw new Error('No window was begun.');
    const { window, record, components } = open;
    if (!components || !this.isFitting) return { ...window, terms: components && [], swingPx: 0, share: 1 };
    lockIn.finish();
    const { cells } = solver;
    const { grid } = record;
    lockIn.readNoise(flowRhs);
    solver.measureNoise(flowRhs, trackedNoise(cells, components[0].tiles, grid));
    const solved = components.map(({ coordinate, tiles }, index) => {
      lockIn.read(index, flowRhs);
      const whole = solver.solve(flowRhs).shape;
      calibrate(whole, cells, tiles, grid);
      const drawn = this.settings.stabilize ? solver.withoutCamera(whole) : whole;
      const amplitude = amplitudeOf(coordinate.subarray(window.from, window.to));
      const [drawnPx, wholePx] = [drawn, whole].map(
        (each) =>
          amplitude *
          reachOf(
            readOnTiles(each, cells, grid).flatMap((px, at) => (tiles[at] ? { ...tiles[at], ...px } : [])),
          ),
      );
      const shape = new Float32Array(2 * area(cells));
      for (const [axis, values] of drawn.entries()) shape.set(values, axis * values.length);
      return { coordinate, shape, drawnPx, wholePx };
    });
    const [swingPx, wholePx] = (['drawnPx', 'wholePx'] as const).map((key) =>
      Math.max(...solved.map((each) => each[key])),
    );
    const terms = solved.map(({ coordinate, shape }) => ({ coordinate, shape }));
    return { ...window, terms, swingPx, share: wholePx > 0 ? swingPx / wholePx : 1 };
  }
}
