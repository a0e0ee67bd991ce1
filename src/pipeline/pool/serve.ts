// The amplifier worker's side: one engine, for one strip of every frame.

import type { Size } from '../../engine/image/frame.ts';
import { strip } from '../../engine/image/rows.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import type { AchievedGain, PrecomputedField } from '../../engine/methods/method.ts';
import { Engine } from '../../engine/runner/engine.ts';
import type { Overlay } from '../../engine/runner/overlay.ts';
import type { Settings } from '../../engine/settings/schema.ts';
import { loadFaceModel } from '../../engine/skin/face/network.ts';
import type { Channel } from '../../media/spawn.ts';

/** How a frame follows the last: in sequence, as the first of a new history, or in its place. */
export type Join = 'next' | 'restart' | 'splice';

export type StripRequest =
  | { type: 'configure'; size: Size; settings: Settings; overlay: Overlay; index: number; count: number }
  | {
      type: 'frame';
      data: Uint8Array<ArrayBuffer>;
      timestampUs: number;
      join: Join;
      precomputed?: PrecomputedField;
    };

export interface EngineState {
  readonly fps: number;
  readonly fill: number;
  readonly shakeSpeed: number;
  readonly achieved?: AchievedGain;
}

/** The frame's buffer comes back with the worker's strip amplified. */
export interface StripReply extends EngineState {
  readonly data: Uint8Array<ArrayBuffer>;
}

export function serveStrip(channel: Channel<StripReply, StripRequest>): void {
  let ready = loadKernels();
  let engine: Engine;
  // Each message waits on the newest promise, so they keep their order.
  channel.onmessage = async ({ data: request }) => {
    if (request.type === 'configure' && request.settings.method === 'flush')
      ready = Promise.all([ready, loadFaceModel()]).then(([kernels]) => kernels);
    const module = await ready;
    if (request.type === 'configure') {
      const { size, settings, index, count } = request;
      engine ??= new Engine(module, size, settings, strip(size, index, count));
      engine.update(settings);
      engine.overlay = request.overlay;
      return;
    }
    const { data, timestampUs, join, precomputed } = request;
    if (join === 'restart') engine.restart();
    if (precomputed) data.set(engine.replay(data, timestampUs, precomputed));
    else data.set(join === 'splice' ? engine.splice(data, timestampUs) : engine.process(data, timestampUs));
    const { fps, fill, shakeSpeed, achieved } = engine;
    channel.postMessage({ data, fps, fill, shakeSpeed, achieved }, [data.buffer]);
  };
}
