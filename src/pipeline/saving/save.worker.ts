// The saving worker: one recording or one export. It outlives a capture, to finish the file.
import { workerScope } from '../../media/spawn.ts';
import { exportVideo } from './export.ts';
import type { Progress, SaveCommand, SaveReport } from './messages.ts';
import { record } from './record.ts';

const REPORT_EVERY_MS = 200;

const scope = workerScope<SaveReport, SaveCommand>();
const stop = new AbortController();
let reportedMs = 0;

function report(progress: Progress): void {
  if (performance.now() - reportedMs < REPORT_EVERY_MS) return;
  reportedMs = performance.now();
  scope.postMessage({ type: 'progress', progress });
}

scope.onmessage = async ({ data: command }) => {
  if (command.type === 'stop') return stop.abort();
  const work =
    command.type === 'record'
      ? record(command, stop.signal, report)
      : exportVideo(command, stop.signal, report);
  scope.postMessage({ type: 'done', outcome: await work });
};
