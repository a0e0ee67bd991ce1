import { Bridge } from '../../media/bridge.ts';
import { askToPersist } from '../../media/output/kept-videos.ts';
import { spawn } from '../../media/spawn.ts';
import type { ExportJob, Outcome, Progress, RecordJob, SaveCommand, SaveReport } from './messages.ts';
import workerUrl from './save.worker.ts?worker&url';

/** Runs a recording or an export in a worker of its own. `stop` ends it early, with a playable file. */
export function save(
  job: RecordJob | ExportJob,
  stop: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Outcome> {
  askToPersist();
  return new Promise((resolve) => {
    const end = (outcome: Outcome) => {
      worker.close();
      resolve(outcome);
    };
    const worker = new Bridge<SaveCommand, SaveReport>(spawn(workerUrl, 'saving'), {
      message: (report) => (report.type === 'done' ? end(report.outcome) : onProgress(report.progress)),
      failure(cause) {
        const message = `Saving failed (${cause}). Whatever was written is under Kept videos.`;
        end({ frames: 0, lost: 0, problem: { message } });
      },
    });
    worker.send(job, job.type === 'record' ? [job.port] : []);
    stop.addEventListener('abort', () => worker.send({ type: 'stop' }));
  });
}
