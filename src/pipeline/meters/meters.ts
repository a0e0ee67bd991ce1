import { spawn } from '../spawn.ts';
import type { Analysis, MeterCommand } from './messages.ts';
import workerUrl from './meter.worker.ts?worker&url';

/** The page's handle on the meter worker. */
export class Meters {
  private readonly worker = spawn(workerUrl, 'meters');

  constructor(onAnalysis: (analysis: Analysis) => void, onFailure: (cause: string) => void) {
    this.worker.onmessage = ({ data }) => onAnalysis(data);
    this.worker.onerror = (event) => onFailure(event.message || 'its worker could not be loaded');
  }

  send(command: MeterCommand): void {
    this.worker.postMessage(command, command.type === 'frames' ? [command.port] : []);
  }

  close(): void {
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}
