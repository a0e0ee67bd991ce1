import { area } from '../../image/frame.ts';
import type { Layers, Workspace } from '../../image/workspace.ts';
import { smoothStep } from '../../signal/statistics.ts';
import { CAMERA_TERMS } from './camera.ts';
import type { CellSteps } from './cell-steps.ts';

/** In independent samples. A faint shape is remembered longest; a clear one can afford to follow changes. */
export const MEMORY = { faint: 100, clear: 24, recent: 5, noise: 8 };
/**
 * The energy that a shape must gather, set over what still scenes reach. Later shapes need more, since the errors
 * of the first feed them. Early on, a shape is the noise of a moment ago, which the filter still holds.
 */
const CHANCE = { first: 45, later: 200, early: 10 };
/** The power that a shape needs if it was picked for being the liveliest block, which some block must be. */
export const PICKED = 15;
/** Of the strongest shape's power, the camera's part aside. Fainter ones are mostly its own errors. */
export const FAINTEST = 0.006;

/** A codec's noise makes shapes of up to this power. A later shape must exceed that, or this share of the strongest. */
const CODEC = { power: 40, share: 0.25 };

export const NO_CAMERA: readonly number[] = new Array(CAMERA_TERMS).fill(0);

/** One shape of the movement, what has been learned of it, and how far it can be trusted. */
export class Component {
  readonly shape: Layers;
  /** Σ weight·signal·b, where the signal is the amplitude over its noise. */
  readonly evidence: Layers;
  /** Σ weight·signal²·M, so that texture·shape = evidence. */
  readonly structureTensor: Layers;
  /** The camera's part in the shape. */
  camera: readonly number[] = NO_CAMERA;
  /** How far the shape reaches, with the camera's part and without. */
  reach = [1, 1];
  amplitude = 0;
  /** The amplitude that noise alone would give. */
  noise = 0;
  signal = 0;
  /** From 0 to 1: how much of the amplitude is shown. */
  trust = 0;
  /** Σ weight·signal², the same with the weights squared, and the part of it since the last solve. */
  energy = 0;
  spread = 0;
  news = 0;
  /** Frames remembered, and the mean of signal² over those and over the last few. */
  frames = 0;
  age = 0;
  power = 0;
  recentPower = 0;
  /** Whether it began as one block's movement, and for how many more independent samples it stays that. */
  isPicked = false;
  held = 0;
  private readonly blocks: number;

  constructor(space: Workspace, { cells, blocks }: CellSteps) {
    this.blocks = area(blocks);
    this.shape = space.layers(cells, 2);
    this.evidence = space.layers(cells, 2);
    this.structureTensor = space.layers(cells, 3);
  }

  /** The amplitude of late, RMS. */
  get swing(): number {
    return this.noise * Math.sqrt(this.recentPower);
  }

  get layers(): Layers[] {
    return [this.shape, this.evidence, this.structureTensor];
  }

  /** `rate` is independent samples for each frame. */
  judge(rate: number, surge: number, strongest: number, isFirst: boolean): void {
    const power = this.signal ** 2 / surge;
    this.power += (power - this.power) * Math.max(Math.min(1, 3 / ++this.age), 1 / this.frames);
    this.recentPower += (power - this.recentPower) * Math.max(1 / this.frames, rate / MEMORY.recent);
    // Noise alone finds a shape of this power, the more easily the less of it there has been.
    const samples = 1 + rate * this.frames;
    const byChance =
      1.5 + (isFirst ? CHANCE.first : CHANCE.later) / samples + (CHANCE.early * this.blocks) / samples ** 2.4;
    const byCodec = isFirst ? 0 : Math.min(CODEC.power, CODEC.share * strongest);
    // With hysteresis: a pick that has proved itself needs half as much.
    const byPick = this.isPicked ? PICKED * (1 - this.trust / 2) : 0;
    const chance = Math.max(byChance, byCodec, byPick, FAINTEST * strongest);
    this.held -= rate;
    const lasting = this.held > 0 ? 0 : smoothStep(this.power / chance, 1, 2);
    this.trust = lasting * smoothStep(this.recentPower, 2, 4) * (1 - 1 / Math.max(1, this.power));
  }
}
