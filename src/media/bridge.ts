// The owner's end of every worker: typed messages, and one report of a failure, whether it is an error or silence.
import type { Channel } from './spawn.ts';

export interface WorkerLike<Sent, Received> extends Channel<Sent, Received> {
  onerror: ((event: ErrorEvent) => void) | null;
  terminate(): void;
}

export interface BridgeEvents<Received> {
  message(message: Received): void;
  failure(cause: string): void;
  /** The seconds of silence that count as death, since a worker that the system kills sends no event. */
  patience?(): number | undefined;
}

export class Bridge<Sent, Received> {
  private readonly watchdog: ReturnType<typeof setInterval> | undefined;

  constructor(
    private readonly worker: WorkerLike<Sent, Received>,
    { message, failure, patience }: BridgeEvents<Received>,
  ) {
    let silentSeconds = 0;
    worker.onmessage = ({ data }) => {
      silentSeconds = 0;
      message(data);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      failure(event.message || 'it could not be loaded');
    };
    // Ticks are counted, so a sleeping laptop is no silence.
    this.watchdog =
      patience &&
      setInterval(() => {
        const most = patience();
        silentSeconds = most === undefined ? 0 : silentSeconds + 1;
        if (most !== undefined && silentSeconds > most) failure('it stopped answering');
      }, 1000);
  }

  send(message: Sent, transfer: Transferable[] = []): void {
    this.worker.postMessage(message, transfer);
  }

  close(): void {
    clearInterval(this.watchdog);
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}
