import { spawn } from '../../media/spawn.ts';
import type { ModeCall, ModeReport, ModeService } from './messages.ts';
import workerUrl from './mode.worker.ts?worker&url';

/** The page's handle on a mode worker. After `close`, calls that were under way never settle. */
export class ModeClient {
  private readonly worker = spawn(workerUrl, 'modes');
  private readonly waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  private calls = 0;

  constructor(onProgress: (share: number) => void) {
    this.worker.onmessage = ({ data }: MessageEvent<ModeReport>) => {
      if ('progress' in data) return onProgress(data.progress);
      const call = this.waiting.get(data.id);
      this.waiting.delete(data.id);
      if (data.error === undefined) call?.resolve(data.result as never);
      else call?.reject(new Error(data.error));
    };
    this.worker.onerror = (event) => {
      for (const { reject } of this.waiting.values())
        reject(
          new Error(`The mode worker failed (${event.message || 'it could not be loaded'}). Try again.`),
        );
      this.waiting.clear();
    };
  }

  call<Name extends keyof ModeService>(
    name: Name,
    ...args: Parameters<ModeService[Name]>
  ): Promise<Awaited<ReturnType<ModeService[Name]>>> {
    const id = this.calls++;
    const ports = (args as unknown[]).filter((each) => each instanceof MessagePort);
    this.worker.postMessage({ id, name, args } satisfies ModeCall, ports);
    return new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
  }

  close(): void {
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}
