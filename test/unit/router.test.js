import { afterEach, expect, test, vi } from 'vitest';
import { BT601 } from '../../src/media/picture.ts';
import { FrameRouter } from '../../src/pipeline/capture/frame-router.ts';
import { blankFrame } from '../support/scenes.js';

afterEach(() => vi.useRealTimers());

/** Two seconds of a camera at 100 fps, on a screen that is always ready. Returns the second's figures. */
async function run(workMs) {
  vi.useFakeTimers();
  const size = { width: 16, height: 16 };
  const process = (clean) =>
    new Promise((resolve) =>
      setTimeout(resolve, workMs, { clean, amplified: { ...clean, data: blankFrame(size) } }),
    );
  const send = vi.fn(() => queueMicrotask(() => router.screenFreed([])));
  const router = new FrameRouter({ process, recipe: {} }, send);
  let droppedEarly = 0;
  for (let at = 0; at < 200; at++) {
    if (at === 100) {
      send.mockClear();
      droppedEarly = router.counter.dropped;
    }
    router.offer({ ...size, color: BT601, data: blankFrame(size), timestampUs: 1e4 * at });
    await vi.advanceTimersByTimeAsync(10);
  }
  return { shown: send.mock.calls.length, dropped: router.counter.dropped - droppedEarly };
}

test('every frame is shown while the pool keeps up', async () =>
  expect(await run(5)).toEqual({ shown: 100, dropped: 0 }));

test('the display slows while frames back up, and the filter loses none', async () =>
  expect(await run(65)).toEqual({ shown: 25, dropped: 0 }));
