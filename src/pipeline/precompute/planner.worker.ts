// The planner worker: plans one segment after another.
import { loadKernels } from '../../engine/image/wasm.ts';
import { Converter } from '../../media/convert.ts';
import { openVideo } from '../../media/files/open.ts';
import type { VideoFile } from '../../media/files/video-file.ts';
import { workerScope } from '../../media/spawn.ts';
import { planSegment } from './planner.ts';
import type { PlanReport, PlanRequest } from './supply.ts';

const REPORT_EVERY_MS = 150;

const scope = workerScope<PlanReport, PlanRequest>();

scope.onmessage = async ({ data: { file, ...job } }) => {
  const reshaper = await Converter.create();
  const opened: VideoFile[] = [];
  const open = async () => opened[opened.push(await openVideo(file, reshaper)) - 1];
  let reportedMs = 0;
  const onProgress = (progress: number) => {
    if (performance.now() - reportedMs < REPORT_EVERY_MS) return;
    reportedMs = performance.now();
    scope.postMessage({ progress });
  };
  const planned = await planSegment(job, { kernels: await loadKernels(), reshaper, open, onProgress });
  for (const video of opened) video.close();
  scope.postMessage({ planned });
};
