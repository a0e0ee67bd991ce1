// The page's own pool, on Node's threads.

import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { PLAIN_OVERLAY } from '../../src/engine/runner/overlay.ts';
import { resolveSettings } from '../../src/engine/settings/resolve.ts';
import { recycle } from '../../src/media/picture.ts';
import { Pool } from '../../src/pipeline/pool/pool.ts';
import { serveStrip } from '../../src/pipeline/pool/serve.ts';
import { noiseFrames, WORKLOADS } from './engine.js';
import { atLeast, heading, quantile, row } from './report.js';

const SIZE = { width: 1280, height: 720 };

if (!isMainThread) serveStrip(parentPort);

function startWorker() {
  const load = `import('tsx/esm/api').then(({ tsImport }) => tsImport(${JSON.stringify(import.meta.url)}, ${JSON.stringify(import.meta.url)}))`;
  const worker = new Worker(load, { eval: true });
  return worker.on('message', (data) => worker.onmessage({ data }));
}

export async function workers() {
  const frames = noiseFrames(SIZE);
  let index = 0;
  // Two frames at a time, as a file or a busy camera keeps them.
  async function msPerFrame(pool, count = 60) {
    const start = performance.now();
    let previous;
    for (let done = 0; done <= count; done++) {
      const next =
        done < count &&
        pool.process({ ...SIZE, data: frames[index % 8], timestampUs: (index++ * 1e6) / 30 }, 'next');
      if (previous) recycle((await previous).data);
      previous = next;
    }
    return (performance.now() - start) / count;
  }
  const pools = [1, 2].map((count) => new Pool(SIZE, count, startWorker));
  for (const pool of pools) pool.configure(resolveSettings(WORKLOADS.phase), PLAIN_OVERLAY);
  const rounds = [];
  for (let round = 0; round < 8; round++)
    rounds.push([await msPerFrame(pools[0]), await msPerFrame(pools[1])]);
  for (const pool of pools) pool.close();
  const [one, two] = [0, 1].map((at) =>
    quantile(
      rounds.slice(1).map((round) => round[at]),
      0.5,
    ),
  );
  heading('phase at 1280×720', 'one worker, ms', 'two workers, ms', 'speed-up');
  row('', one, two, atLeast(one / two, 1.6));
}
