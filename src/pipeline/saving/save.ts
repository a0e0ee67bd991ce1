import { askToPersist } from '../../media/output/kept-videos.ts';
import { spawn } from '../../media/spawn.ts';
import type { ExportJob, Outcome, Progress, RecordJob, SaveReport } from './messages.ts';
import workerUrl from './save.worker.ts?worker&url';

/** Runs a recording or an export in a worker of its own. `stop` ends it early, with a playable file. */
export function save(
  job: RecordJob | ExportJob,
  stop: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Outcome> {
  askToPersist();
  const worker = spawn(workerUrl, 'saving');
  worker.postMessage(job, job.type === 'record' ? [job.port] : []);
  stop.addEventListener('abort', () => worker.postMessage({ type: 'stop' }));
  return new Promise<Outcome>((resolve) => {
    worker.onmessage = ({ data }: MessageEvent<SaveReport>) =>
      data.type === 'done' ? resolve(data.outcome) : onProgress(data.progress);
    worker.onerror = (event) => {
      const message = `Saving failed (${event.message || 'its worker could not be loaded'}). Whatever was written is under Kept videos.`;
      resolve({ frames: 0, lost: 0, problem: { message } });
    };
  }).finally(() => worker.terminate());
}
