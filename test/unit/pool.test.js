import { afterEach, expect, test, vi } from 'vitest';
import { createMagnifier } from '../../src/engine/index.ts';
import { PLAIN_OVERLAY } from '../../src/engine/runner/overlay.ts';
import { resolveSettings } from '../../src/engine/settings/resolve.ts';
import { Pool, WorkerFailure } from '../../src/pipeline/pool/pool.ts';
import { serveStrip } from '../../src/pipeline/pool/serve.ts';
import { beat, faceScene } from '../support/people.js';

const SIZE = { width: 160, height: 118 };
const scene = faceScene({
  size: SIZE,
  pulse: beat(72),
  head: (time) => [time < 0.3 ? 0.1 * Math.sin(9 * time) : 30 * time, 0],
});
const PICTURES = Array.from({ length: 16 }, (_, at) => ({
  ...SIZE,
  data: scene(at / 30),
  timestampUs: (at * 1e6) / 30,
}));

/** The worker's own code, across a real message channel. */
function localWorker() {
  const { port1, port2 } = new MessageChannel();
  serveStrip(port2);
  return Object.assign(port1, { terminate: () => port1.close() });
}

afterEach(() => vi.useRealTimers());

test.each(['pulse', 'breathing', 'vibration', 'lazy-eyes', 'live-evm', 'chest', 'machine'])(
  '%s gives the library’s pixels on one, two and three workers',
  async (preset) => {
    const magnifier = await createMagnifier({ ...SIZE, preset });
    const expected = Buffer.concat(
      PICTURES.map(({ data, timestampUs }) => magnifier.process(data, timestampUs).slice()),
    );
    for (const count of [1, 2, 3]) {
      const pool = new Pool(SIZE, count, localWorker);
      pool.configure(resolveSettings({ preset }), PLAIN_OVERLAY);
      const replies = Promise.all(PICTURES.map((picture) => pool.process(picture, 'next')));
      pool.close();
      expect(Buffer.concat((await replies).map(({ data }) => data)).equals(expected)).toBe(true);
    }
  },
);

test('a worker that falls silent fails its frames, and all workers are ended', async () => {
  vi.useFakeTimers();
  const terminate = vi.fn();
  const pool = new Pool(SIZE, 2, () => ({ postMessage() {}, terminate }));
  const refused = expect(pool.process(PICTURES[0], 'next')).rejects.toThrow(WorkerFailure);
  vi.advanceTimersByTime(10_000);
  await refused;
  expect(terminate).toHaveBeenCalledTimes(2);
});
