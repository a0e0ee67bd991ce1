// Works out the precomputed fields of one segment after another, on a core of its own.
import { parentPort, workerData } from 'node:worker_threads';
import { loadKernels } from '../engine/image/wasm.ts';
import { openWithFfmpeg } from '../media/formats/ffmpeg/reader.ts';
import { Reshaper } from '../media/reshape.ts';
import { type PlanJob, planSegment } from '../pipeline/precompute/planner.ts';
import { ffmpegFor } from './input.ts';

const toolsReady = Promise.all([loadKernels(), openWithFfmpeg(ffmpegFor(workerData))]);

parentPort?.on('message', async (job: PlanJob) => {
  const [kernels, video] = await toolsReady;
  const fields = await planSegment(job, { kernels, reshaper: new Reshaper(kernels), video });
  parentPort?.postMessage(
    fields,
    [...fields.values()].map(({ buffer }) => buffer),
  );
});
