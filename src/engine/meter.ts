import { interpret } from './auto/analysis.ts';
import { checkFrame, checkRegion, checkSize, type Region } from './image/frame.ts';
import { loadKernels } from './image/wasm.ts';
import { Analyzer } from './meters/analyzer.ts';
import type { MeterKind, Reading } from './meters/reading.ts';
import { checkOptionNames, checkSetting, quote } from './settings/schema.ts';
import { loadFaceModel } from './skin/face/network.ts';

const KINDS: readonly MeterKind[] = ['pulse', 'breathing', 'vibration'];

export interface MeterOptions {
  kind: MeterKind;
  width: number;
  height: number;
  /** In fractions of the frame. Left out, the signal is looked for everywhere. */
  region?: Region;
  /** The true rate of footage whose timestamps follow another, 0.00001–100000. */
  captureFps?: number | null;
}

export interface Meter {
  /** Takes one tightly packed I420 frame. A timestamp, in microseconds, that goes back starts anew. */
  push(frame: Uint8Array, timestamp: number): void;
  /** Analyzes the recent frames. It costs far more than `push`: call it a few times a second at most. */
  read(): Reading;
  /** Lets go of the memory. Later calls to `push` and `read` throw. */
  dispose(): void;
}

/** Creates a meter that runs on the calling thread. Pulse and breathing are not medical measurements. */
export async function createMeter(options: MeterOptions): Promise<Meter> {
  checkOptionNames(options ?? {}, ['kind', 'width', 'height', 'region', 'captureFps']);
  const { kind, width, height, region, captureFps } = options ?? {};
  if (!KINDS.includes(kind))
    throw new RangeError(`kind must be one of ${KINDS.join(', ')}, not ${quote(kind)}.`);
  const size = { width, height };
  checkSize(size);
  checkSetting('captureFps', captureFps ?? null);
  if (region !== undefined) checkRegion(region);
  if (kind !== 'vibration') await loadFaceModel();
  let analyzer: Analyzer | undefined = new Analyzer(await loadKernels(), {
    ...size,
    regions: region && [region],
    captureFps,
    isLive: true,
    people: kind !== 'vibration',
    movement: kind !== 'pulse',
  });
  const live = (): Analyzer => {
    if (!analyzer) throw new Error('This meter was disposed. Create another with createMeter.');
    return analyzer;
  };
  return {
    push(frame, timestamp) {
      checkFrame(size, frame, timestamp);
      live().push(frame, timestamp);
    },
    read() {
      return { ...interpret(live().read()).readings[kind] };
    },
    dispose() {
      analyzer = undefined;
    },
  };
}
