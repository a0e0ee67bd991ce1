import { frameBytes, planeLayouts, type Size, WHOLE_FRAME } from '../image/frame.ts';
import { allRows, chromaRows, type Rows } from '../image/rows.ts';
import { Workspace } from '../image/workspace.ts';
import { METHODS } from '../methods/index.ts';
import type { AchievedGain, PrecomputedField, Run, Stage } from '../methods/method.ts';
import { copyInputs } from '../methods/method.ts';
import type { Settings } from '../settings/schema.ts';
import { usedBy } from '../settings/schema.ts';
import type { FilterBank, Tick } from '../signal/filters/filter.ts';
import { FILTERS } from '../signal/filters/index.ts';
import { createComposer, type Overlay } from './overlay.ts';

const MEMORY_LIMIT_BYTES = 2 ** 30;

/** Equal for settings that one graph can serve, with its history intact. */
export function graphKey(size: Size, settings: Settings): string {
  const { method, filter, history } = settings;
  return JSON.stringify([method, filter, history, METHODS[method].layout(size, settings)]);
}

/** Throws, with advice, for settings past the memory limit. Allocates nothing of note. */
export function checkMemory(size: Size, settings: Settings): void {
  const bytes = new Graph(size, settings, allRows(size)).space.size;
  if (bytes <= MEMORY_LIMIT_BYTES) return;
  const hasHistory = settings.filter !== 'butterworth';
  const advice = [
    hasHistory && `lower history from ${settings.history}`,
    hasHistory && 'use filter butterworth',
    usedBy(settings.method, 'cutoff') ? 'raise cutoff' : usedBy(settings.method, 'levels') && 'raise levels',
    usedBy(settings.method, 'chroma') && settings.chroma > 0 && 'set chroma to 0',
  ].filter(Boolean);
  throw new RangeError(
    `These settings need ${(bytes / 2 ** 30).toFixed(2)} GiB of memory at ${size.width}×${size.height}, and the limit is 1 GiB. To fit, ${advice.join(', ')}, or lower the resolution.`,
  );
}

/** The planes and the steps that take one strip of a frame from input to output. */
export class Graph {
  readonly space: Workspace;
  readonly filters: FilterBank;
  readonly input: number;
  readonly output: number;
  /** Of the last frame. */
  achieved: AchievedGain | undefined;
  private readonly magnify: Run;
  private readonly stage: Stage;
  private readonly composers: ((overlay: Overlay) => void)[];

  constructor(size: Size, settings: Settings, rows: Rows) {
    const space = new Workspace(size.width);
    this.space = space;
    this.filters = FILTERS[settings.filter](space, settings.history);
    this.input = space.reserve(frameBytes(size));
    this.output = space.reserve(frameBytes(size));
    const [inputs, outputs] = [this.input, this.output].map((frame) =>
      planeLayouts(size).map((layout) => space.view(frame + layout.offset, layout)),
    );
    this.stage = { space, filters: this.filters, inputs, outputs, rows };
    this.magnify = METHODS[settings.method].create(this.stage, settings);
    this.composers = inputs.map((input, index) =>
      createComposer(space, input, outputs[index], index === 0 ? rows : chromaRows(rows)),
    );
  }

  replay(precomputed: PrecomputedField, tick: Tick, settings: Settings, overlay: Overlay): void {
    if (precomputed.length > 0 && this.magnify.draw) this.magnify.draw(precomputed, settings, tick);
    else copyInputs(this.stage);
    this.achieved = precomputed.length > 0 ? this.magnify.achieved?.() : undefined;
    for (const compose of this.composers) compose(overlay);
  }

  /** Returns the pixels that the camera moved by. */
  run(tick: Tick, settings: Settings, overlay: Overlay): number {
    const shakePx = this.magnify(tick, settings, overlay.region ?? WHOLE_FRAME);
    this.achieved = this.magnify.achieved?.();
    for (const compose of this.composers) compose(overlay);
    return shakePx;
  }
}
