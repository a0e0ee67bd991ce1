import { spawn } from '../../media/spawn.ts';
import type { MeterCommand, MeterReport } from './messages.ts';
import workerUrl from './meter.worker.ts?worker&url';

/** The worker reports each second at least. One that the system kills sends no event, so silence counts as death. */
const SILENT_SECONDS = 8;

/** The page's handle on the meter worker. */
export class Meters {
  private readonly worker = spawn(workerUrl, 'meters');
  private readonly watchdog: ReturnType<typeof setInterval>;

  constructor(onReport: (report: MeterReport) => void, onFailure: (cause: string) => void) {
    let silentSeconds = 0;
    this.watchdog = setInterval(
      () => ++silentSeconds > SILENT_SECONDS && onFailure('its worker stopped answering'),
      1000,
    );
    this.worker.onmessage = ({ data }) => {
      silentSeconds = 0;
      onReport(data);
    };
    this.worker.onerror = (event) => onFailure(event.message || 'its worker could not be loaded');
  }

  send(command: MeterCommand): void {
    this.worker.postMessage(command, command.type === 'frames' ? [command.port] : []);
  }

  close(): void {
    clearInterval(this.watchdog);
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}
