// Band-passed movement is nearly always a few shapes, each with one amplitude that changes in time. A shape
// is learned over many frames and an amplitude is read from the whole picture, so both carry far less noise
// than one frame's field would. The tracking is PAST with deflation (Yang 1995).

import type { Layers, Workspace } from '../../image/workspace.ts';
import { mean } from '../../signal/statistics.ts';
import { CAMERA_TERMS, fitCamera } from './camera.ts';
import type { CellPaths } from './cell-paths.ts';
import type { CellSteps } from './cell-steps.ts';
import { Component, FAINTEST, MEMORY, NO_CAMERA, PICKED } from './component.ts';
import { BLOCK_LEVEL, FieldSolver } from './field-solver.ts';
import { NoiseMap } from './noise-map.ts';
import { reachOf } from './reach.ts';
import { Rescaler } from './rescaler.ts';

const MOST_SHAPES = 16;
/** Power over the noise from which a frame teaches no more than any other, so that a jolt is soon forgotten. */
const CLEAR_POWER = 1000;
/** How firmly a background counts as still, against what has been watched all along. */
const SEED_SHARE = 0.5;
/** A shape is solved anew once this share of its evidence is new. */
const NEWS = 0.08;
/** The variance that rounding to 8 bits leaves in any footage. */
const ROUNDING = 1 / 12;
/**
 * A search that starts from the whole picture can smooth a small part away. So it starts anew from a block
 * with this power. In independent samples: it holds that shape for a while, and waits ever longer to try again.
 */
const PICK = { power: 14, hold: 2.5, first: 3, wait: 8 };

export class Components {
  private readonly noise: NoiseMap;
  private readonly solver: FieldSolver;
  private readonly rescaler: Rescaler;
  private readonly all: Component[];
  private readonly sums: number;
  /** Those in use: the trusted ones, and one more that looks for the next. */
  private active: Component[] = [];
  private frames = 0;
  private picks = { due: 0, wait: 0 };

  constructor(
    private readonly space: Workspace,
    private readonly steps: CellSteps,
    private readonly paths: CellPaths,
  ) {
    this.noise = new NoiseMap(space, steps.blocks);
    this.solver = new FieldSolver(space, steps.cells);
    this.rescaler = new Rescaler(space, steps.blocks);
    this.all = Array.from({ length: MOST_SHAPES }, () => new Component(space, steps));
    this.sums = space.reserve(4 * CAMERA_TERMS);
  }

  start(): void {
    this.noise.start();
    this.active = [];
    this.frames = 0;
    this.picks = { due: PICK.first, wait: PICK.wait };
  }

  /** Takes the paths' newest movement. `rate` is the filter's independent samples for each frame. */
  update(rate: number): void {
    const { noise, paths, active } = this;
    const free = active.filter(({ held }) => held <= 0);
    const stalest = free.reduce((a, b) => (b.news * a.energy > a.news * b.energy ? b : a), free[0]);
    const due = NEWS * (this.steps.isTravelled ? 0.25 : 1);
    if (stalest?.news > due * stalest?.energy) this.solve(stalest, rate);
    for (const component of active) this.extract(component, rate);
    noise.measure(
      paths.structureTensor,
      paths.flowRhs,
      Math.max(2 / (1 + ++this.frames), rate / MEMORY.noise),
      ROUNDING * rate,
      active.some(({ trust }) => trust > 0),
    );
    const strongest = Math.max(
      ...active.map(
        ({ power, recentPower, reach }) =>
          Math.min(power, recentPower) * Math.min(1, reach[1] / reach[0] || 0) ** 2,
      ),
    );
    for (const component of active) component.judge(rate, noise.surge, strongest, component === active[0]);

    const trusted = active.findLastIndex(({ trust }) => trust > 0) + 1;
    if (trusted === active.length && trusted < MOST_SHAPES) active.push(this.fresh(this.all[trusted]));
    else active.length = Math.min(active.length, trusted + 2);
    this.picks.due -= rate;
    if (trusted < active.length) this.steer(active[active.length - 1], strongest);
  }

  /**
   * Writes the movement that stands out from the noise, less the camera's if `isStabilized`. Returns how far it
   * swings, and that as a share of the whole movement's swing.
   */
  draw(field: Layers, isStabilized: boolean): { swing: number; share: number } {
    const { kernels } = this.space;
    let shake = NO_CAMERA;
    this.space.clear(field);
    const [whole, swing] = [0, Number(isStabilized)].map(
      (part) =>
        Math.SQRT2 * Math.max(0, ...this.active.map((each) => each.trust * each.swing * each.reach[part])),
    );
    for (const { shape, amplitude, trust, camera } of this.active) {
      if (trust === 0) continue;
      const shown = trust * amplitude;
      kernels.blendLayers(shape.ref, shown, 1, field.ref, 2);
      shake = shake.map((sum, at) => sum + shown * camera[at]);
    }
    if (isStabilized) this.removeCamera(field, shake);
    return { swing, share: Math.min(1, swing / whole) };
  }

  /** Gives up a pick that came to nothing, and makes the next when it is due. */
  private steer(searcher: Component, strongest: number): void {
    if (searcher.isPicked && searcher.held < -PICK.wait && searcher.power < PICKED) this.fresh(searcher);
    // Beside something that moves, the liveliest block is most often the codec's doing.
    const isMoving = this.active.some(({ trust, reach }) => trust > 0 && reach[1] > reach[0] / 2);
    if (isMoving) this.picks.due = Math.max(this.picks.due, PICK.first);
    if (this.picks.due < 0) this.pick(searcher, strongest);
  }

  /** Starts the search anew from the liveliest block, if that alone has more than the search has found. */
  private pick(searcher: Component, strongest: number): void {
    const { x, y, power } = this.noise.liveliest;
    const found = Math.min(searcher.power, searcher.recentPower);
    if (power < Math.max(PICK.power, 2 * found, FAINTEST * strongest)) return;
    this.picks = { due: this.picks.wait, wait: Math.min(MEMORY.faint, 2 * this.picks.wait) };
    const { shape } = Object.assign(this.fresh(searcher), { isPicked: true, held: PICK.hold });
    const { floats } = this.space;
    const rows = ({ data, step, stride }: Layers, axis: number) =>
      [0, 1, 2, 3].map((row) => {
        const at = (data + axis * step + (4 * y + row) * stride) / 4 + 4 * x;
        return floats.subarray(at, at + 4);
      });
    const way = [0, 1].map((axis) => mean(rows(this.paths.flowRhs, axis).map(mean)));
    for (const axis of [0, 1])
      for (const row of rows(shape, axis)) row.fill(way[axis] / (Math.hypot(...way) + 1e-9));
  }

  private fresh(component: Component): Component {
    for (const layers of component.layers) this.space.clear(layers);
    return Object.assign(component, {
      energy: 0,
      spread: 0,
      news: 0,
      frames: 0,
      age: 0,
      isPicked: false,
      held: 0,
      power: 0,
      recentPower: 0,
      trust: 0,
      camera: NO_CAMERA,
    });
  }

  /** Reads a component's amplitude. With no shape yet, the frame itself becomes the first guess. */
  private project(component: Component): void {
    const { kernels, floats } = this.space;
    const { structureTensor } = this.paths;
    kernels.projectShape(
      structureTensor.ref,
      this.paths.flowRhs.ref,
      this.noise.weights.ref,
      component.shape.ref,
      this.sums,
    );
    const [along, energy] = floats.subarray(this.sums / 4, this.sums / 4 + 2);
    component.amplitude = energy > 1e-12 ? along / energy : 0;
    component.noise = energy > 1e-12 ? 1 / Math.sqrt(energy) : 0;
    component.signal = energy > 1e-12 ? along / Math.sqrt(energy) : 1;
  }

  /** Reads the component, learns from the frame, and takes the component out of it. */
  private extract(component: Component, rate: number): void {
    const { kernels } = this.space;
    const { paths } = this;
    for (const layers of component.layers) paths.carry(layers, layers === component.shape);
    paths.seedBackground(component.structureTensor, SEED_SHARE * component.energy);
    this.project(component);
    const { signal, shape, evidence, amplitude } = component;
    const clarity = (component.frames ? Math.max(component.recentPower, signal ** 2 / 4) : 0) / CLEAR_POWER;
    const weight = 1 / Math.max(1, clarity);
    const keep = 1 - rate / (MEMORY.clear + (MEMORY.faint - MEMORY.clear) / (1 + clarity));
    kernels.blendLayers(paths.flowRhs.ref, weight * signal, keep, evidence.ref, 2);
    kernels.blendLayers(
      paths.structureTensor.ref,
      weight * signal ** 2,
      keep,
      component.structureTensor.ref,
      3,
    );
    kernels.removeShape(this.paths.structureTensor.ref, shape.ref, amplitude, paths.flowRhs.ref);
    component.energy = keep * component.energy + weight * signal ** 2;
    component.spread = keep ** 2 * component.spread + (weight * signal) ** 2;
    component.news += weight * signal ** 2;
    component.frames = keep * component.frames + 1;
  }

  private solve(component: Component, rate: number): void {
    const { structureTensor, evidence, shape, energy, spread, frames } = component;
    const precision = (Math.max(rate, 1 / frames) * energy) / spread;
    this.solver.solve(
      structureTensor,
      evidence,
      this.noise.weights,
      precision,
      shape,
      component.swing,
      component.isPicked,
    );
    this.rescaler.rescale(structureTensor, evidence, this.noise.weights, precision, shape);
    component.news = 0;
    const { terms, belief } = fitCamera(this.solver);
    component.camera = terms.map((term) => belief * term);
    // Of the blocks, since single cells overshoot. The solver has done with this level.
    const whole = reachOf(this.solver.places(BLOCK_LEVEL));
    this.removeCamera(this.solver.levels[BLOCK_LEVEL].field, component.camera);
    component.reach = [whole, belief > 0 ? reachOf(this.solver.places(BLOCK_LEVEL)) : whole];
  }

  private removeCamera(field: Layers, terms: readonly number[]): void {
    this.space.floats.set(terms, this.sums / 4);
    this.space.kernels.removeCamera(field.ref, this.sums);
  }
}
