// The planner worker: works out the precomputed fields of one segment after another.
import { loadKernels } from '../../engine/image/wasm.ts';
import { Converter } from '../../media/convert.ts';
import { openVideo } from '../../media/files/open.ts';
import { workerScope } from '../../media/spawn.ts';
import { planSegment } from './planner.ts';
import type { PlanReport, PlanRequest } from './supply.ts';

const REPORT_EVERY_MS = 150;

const scope = workerScope<PlanReport, PlanRequest>();

scope.onmessage = async ({ data: { file, ...job } }) => {
  const reshaper = await Converter.create();
  const video = await openVideo(file, reshaper);
  let reportedMs = 0;
  const onProgress = (progress: number) => {
    if (performance.now() - reportedMs < REPORT_EVERY_MS) return;
    reportedMs = performance.now();
    scope.postMessage({ progress });
  };
  const fields = await planSegment(job, { kernels: await loadKernels(), reshaper, video, onProgress });
  video.close();
  scope.postMessage(
    { fields },
    [...fields.values()].map(({ buffer }) => buffer),
  );
};
