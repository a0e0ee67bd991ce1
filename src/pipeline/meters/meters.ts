import { spawn } from '../../media/spawn.ts';
import type { MeterCommand, MeterReport } from './messages.ts';
import workerUrl from './meter.worker.ts?worker&url';

/** One that the system kills sends no event, so silence counts as death. A file's segments take seconds to analyze. */
const SILENT_SECONDS = { live: 8, file: 40 };

/** The page's handle on the meter worker. */
export class Meters {
  private readonly worker = spawn(workerUrl, 'meters');
  private readonly watchdog: ReturnType<typeof setInterval>;
  private patience = SILENT_SECONDS.live;

  constructor(onReport: (report: MeterReport) => void, onFailure: (cause: string) => void) {
    let silentSeconds = 0;
    this.watchdog = setInterval(
      () => ++silentSeconds > this.patience && onFailure('its worker stopped answering'),
      1000,
    );
    this.worker.onmessage = ({ data }) => {
      silentSeconds = 0;
      onReport(data);
    };
    this.worker.onerror = (event) => onFailure(event.message || 'its worker could not be loaded');
  }

  send(command: MeterCommand): void {
    if (command.type === 'subject') this.patience = SILENT_SECONDS[command.subject.clip ? 'file' : 'live'];
    this.worker.postMessage(command, command.type === 'frames' ? [command.port] : []);
  }

  close(): void {
    clearInterval(this.watchdog);
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}
