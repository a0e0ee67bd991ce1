// Works out the cues of one stretch after another, on a core of its own.
import { parentPort, workerData } from 'node:worker_threads';
import { loadKernels } from '../engine/image/wasm.ts';
import { openWithFfmpeg } from '../media/formats/ffmpeg/reader.ts';
import { Reshaper } from '../media/reshape.ts';
import { type PlanJob, planStretch } from '../pipeline/cues/planner.ts';
import { ffmpegFor } from './input.ts';

const toolsReady = Promise.all([loadKernels(), openWithFfmpeg(ffmpegFor(workerData))]);

parentPort?.on('message', async (job: PlanJob) => {
  const [kernels, video] = await toolsReady;
  const cues = await planStretch(job, { kernels, reshaper: new Reshaper(kernels), video });
  parentPort?.postMessage(
    cues,
    [...cues.values()].map(({ buffer }) => buffer),
  );
});
