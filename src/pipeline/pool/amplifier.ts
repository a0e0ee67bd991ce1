import { sameSize } from '../../engine/image/frame.ts';
import type { PrecomputedField } from '../../engine/methods/method.ts';
import { checkMemory } from '../../engine/runner/graph.ts';
import { scaledSettings } from '../../engine/settings/resolve.ts';
import type { Pair } from '../../media/output/magnified-video.ts';
import { copyOf, type Picture } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';
import { spawn } from '../../media/spawn.ts';
import workerUrl from './amplifier.worker.ts?worker&url';
import { Pool } from './pool.ts';
import { type Recipe, workersFor } from './recipe.ts';
import type { EngineState, Join } from './serve.ts';

/** Follows a recipe: halves the frames, and keeps a pool that suits their size and the method. */
export class Amplifier {
  state: EngineState = { fps: 0, fill: 0, shakeSpeed: 0 };
  /** Why the recipe cannot be followed. Frames pass unamplified while it is set. */
  refusal: string | undefined;
  private pool: Pool | undefined;
  private applied: { recipe: Recipe; picture: Picture } | undefined;
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    public recipe: Recipe,
    private readonly reshaper: Reshaper,
    private readonly cores: number,
  ) {}

  /** Takes the picture. Results come in order; after a WorkerFailure, new workers start a new history. */
  process(picture: Picture, join: Join = 'next', precomputed?: PrecomputedField): Promise<Pair> {
    let clean = picture;
    for (let count = 0; count < this.recipe.halvings; count++) clean = this.reshaper.halve(clean);
    const { applied } = this;
    const failure = this.pool?.failure;
    if (failure || applied?.recipe !== this.recipe || !sameSize(applied.picture, clean))
      this.configure(clean);
    // The pool may have failed between frames, when no caller was waiting to hear it.
    if (failure) return Promise.reject(failure);

    const work = this.pool?.process(clean, join, precomputed).then(({ data, ...state }) => {
      this.state = state;
      return { amplified: { ...clean, data }, achieved: state.achieved };
    });
    // An old pool may still hold frames when a new one answers.
    const pair = Promise.all([work ?? { amplified: copyOf(clean) }, this.last]).then(([result]) => ({
      clean,
      ...result,
    }));
    this.last = pair.then(
      () => {},
      () => {},
    );
    return pair;
  }

  private configure(picture: Picture): void {
    const size = { width: picture.width, height: picture.height };
    const settings = scaledSettings(this.recipe.settings, this.recipe.halvings);
    this.applied = { recipe: this.recipe, picture };
    this.refusal = undefined;
    try {
      checkMemory(size, settings);
    } catch (error) {
      this.refusal = (error as Error).message;
    }
    const count = this.refusal ? 0 : workersFor(size, settings, this.cores);
    if (!this.pool || this.pool.failure || count !== this.pool.count || !sameSize(size, this.pool.size)) {
      this.pool?.close();
      this.pool = count ? new Pool(size, count, () => spawn(workerUrl, 'amplifier')) : undefined;
    }
    this.pool?.configure(settings, this.recipe.overlay);
  }
}
