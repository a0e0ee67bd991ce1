import { checkFrame, checkSize } from './image/frame.ts';
import { loadKernels } from './image/wasm.ts';
import { Engine } from './runner/engine.ts';
import { resolveSettings } from './settings/resolve.ts';
import type { SettingsInput } from './settings/schema.ts';
import { loadFaceModel } from './skin/face/network.ts';

export interface MagnifierOptions extends SettingsInput {
  width: number;
  height: number;
}

export interface Magnifier {
  /**
   * Magnifies one tightly packed I420 frame. The timestamp is in microseconds from any origin;
   * one that goes back starts a new history. The result is valid until the next call.
   */
  process(frame: Uint8Array, timestamp: number): Uint8Array;
  /** Changes settings from the next frame on. If it throws, nothing has changed. */
  update(settings: SettingsInput): void;
  /** Lets go of the memory. Later calls to `process` and `update` throw. */
  dispose(): void;
}

/** Creates a magnifier that runs on the calling thread. Rejects with a RangeError that names a bad key. */
export async function createMagnifier(options: MagnifierOptions): Promise<Magnifier> {
  const { width, height, ...input } = options ?? {};
  const size = { width, height };
  checkSize(size);
  const settings = resolveSettings(input);
  await loadFaceModel();
  let engine: Engine | undefined = new Engine(await loadKernels(), size, settings);
  const live = (): Engine => {
    if (!engine) throw new Error('This magnifier was disposed. Create another with createMagnifier.');
    return engine;
  };
  return {
    process(frame, timestamp) {
      checkFrame(size, frame, timestamp);
      return live().process(frame, timestamp);
    },
    update: (changes) => live().update(resolveSettings(changes, live().settings)),
    dispose() {
      engine = undefined;
    },
  };
}
