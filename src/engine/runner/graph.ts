import { deepestLevel, frameBytes, planeLayouts, type Size } from '../image/frame.ts';
import { Pyramid } from '../image/pyramid.ts';
import { allRows, chromaRows, type Rows } from '../image/rows.ts';
import { Workspace } from '../image/workspace.ts';
import { METHODS } from '../methods/index.ts';
import type { Span } from '../methods/method.ts';
import { Gate } from '../scene/gate.ts';
import { LightAndShake, sceneLevel } from '../scene/light-and-shake.ts';
import { createSteadier } from '../scene/steadier.ts';
import type { Settings } from '../settings/schema.ts';
import type { FilterBank, Tick } from '../signal/filters/filter.ts';
import { FILTERS } from '../signal/filters/index.ts';
import { createComposer, type Overlay } from './overlay.ts';

const MEMORY_LIMIT_BYTES = 2 ** 30;

const usesScene = ({ steadyLight, stabilize, limit }: Settings): boolean => steadyLight || stabilize || limit;

/** The levels magnified in Y, Cb and Cr; undefined for a plane that passes untouched. */
export function planeSpans(size: Size, settings: Settings): (Span | undefined)[] {
  const levels = Math.min(settings.levels, deepestLevel(size));
  return [0, 1, 1].map((base) => {
    const span = METHODS[settings.method].span(levels, settings.cutoff, base);
    return span.last >= span.first && (base === 0 || settings.chroma > 0) ? span : undefined;
  });
}

/** Equal for settings that one graph can serve, with its history intact. */
export function graphKey(size: Size, settings: Settings): string {
  const { method, filter, history, limit } = settings;
  return JSON.stringify([method, filter, history, limit, usesScene(settings), planeSpans(size, settings)]);
}

/** Throws, with advice, for settings past the memory limit. Allocates nothing of note. */
export function checkMemory(size: Size, settings: Settings): void {
  const bytes = new Graph(size, settings, allRows(size)).space.size;
  if (bytes <= MEMORY_LIMIT_BYTES) return;
  const hasHistory = settings.filter !== 'butterworth';
  const advice = [
    hasHistory && `lower history from ${settings.history}`,
    hasHistory && 'use filter butterworth',
    settings.method === 'gaussian' || settings.method === 'laplacian' ? 'raise levels' : 'raise cutoff',
    settings.chroma > 0 && 'set chroma to 0',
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
  readonly scene: LightAndShake | undefined;
  readonly gate: Gate | undefined;
  private readonly pictures: Pyramid[];
  private readonly steps: ((tick: Tick, settings: Settings, overlay: Overlay) => void)[];

  constructor(size: Size, settings: Settings, strip: Rows) {
    const space = new Workspace(size.width);
    this.space = space;
    this.filters = FILTERS[settings.filter](space, settings.history);
    this.input = space.reserve(frameBytes(size));
    this.output = space.reserve(frameBytes(size));
    const layouts = planeLayouts(size);
    const inputs = layouts.map((layout) => space.view(this.input + layout.offset, layout));
    const spans = planeSpans(size, settings);
    this.pictures = inputs.map((input, index) => new Pyramid(space, size, Math.min(index, 1), input));
    if (usesScene(settings)) this.scene = new LightAndShake(space, this.pictures[0], inputs.slice(1));
    if (settings.limit) this.gate = new Gate(space, this.pictures.slice(0, spans[1] ? 3 : 1));

    this.steps = layouts.map((layout, index) => {
      const { scene, gate, filters } = this;
      const [input, picture, span] = [inputs[index], this.pictures[index], spans[index]];
      const output = space.view(this.output + layout.offset, layout);
      const rows = index === 0 ? strip : chromaRows(strip);
      const compose = createComposer(space, input, output, rows);
      if (!span || rows.top === rows.bottom) {
        const [start, end] = [rows.top * layout.width, rows.bottom * layout.width];
        return (_tick, _settings, overlay) => {
          space.bytes.copyWithin(output.data + start, input.data + start, input.data + end);
          compose(overlay);
        };
      }
      // Shake is taken out a level finer than the method looks, where slopes are still accurate.
      const steadyLevel = Math.max(picture.base, Math.min(span.first - 1, sceneLevel(size)));
      const signal = scene ? new Pyramid(space, size, steadyLevel) : picture;
      const magnify = METHODS[settings.method].create(
        { space, filters, input, output, rows, picture, signal, gate },
        span,
      );
      const steady = scene && createSteadier(space, picture, signal, scene, gate);
      return (tick, current, overlay) => {
        steady?.(tick, current);
        magnify(tick, current.amplification * (index === 0 ? 1 : current.chroma), current.cutoff);
        compose(overlay);
      };
    });
  }

  run(tick: Tick, settings: Settings, overlay: Overlay): void {
    for (const picture of this.pictures) picture.build();
    this.scene?.measure(tick);
    this.gate?.update(tick, settings.steadyLight ? this.scene : undefined);
    for (const step of this.steps) step(tick, settings, overlay);
  }
}
