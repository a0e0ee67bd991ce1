// Calls to a worker's functions, as promises.
import { toProblem } from '../media/problem.ts';
import { spawn, workerScope } from '../media/spawn.ts';

type Functions<Service> = Record<keyof Service, (...args: never[]) => unknown>;

interface Call {
  readonly id: number;
  readonly name: string;
  readonly args: unknown[];
}

type Answer<News> = { id: number; result?: unknown; error?: string } | { news: News };

/** The page's end. After `close`, calls that were under way never settle. */
export class WorkerClient<Service extends Functions<Service>, News> {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  private calls = 0;

  constructor(url: string, name: string, onNews: (news: News) => void) {
    this.worker = spawn(url, name);
    this.worker.onmessage = ({ data }: MessageEvent<Answer<News>>) => {
      if ('news' in data) return onNews(data.news);
      const call = this.waiting.get(data.id);
      this.waiting.delete(data.id);
      if (data.error === undefined) call?.resolve(data.result as never);
      else call?.reject(new Error(data.error));
    };
    this.worker.onerror = (event) => {
      for (const { reject } of this.waiting.values())
        reject(
          new Error(
            `The worker for ${name} failed (${event.message || 'it could not be loaded'}). Try again.`,
          ),
        );
      this.waiting.clear();
    };
  }

  call<Name extends keyof Service & string>(
    name: Name,
    ...args: Parameters<Service[Name]>
  ): Promise<Awaited<ReturnType<Service[Name]>>> {
    const id = this.calls++;
    const ports = (args as unknown[]).filter((each) => each instanceof MessagePort);
    this.worker.postMessage({ id, name, args } satisfies Call, ports);
    return new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
  }

  close(): void {
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}

/** The worker's end. `start` makes the service, and is given the way to send news. */
export function answerCalls<Service, News>(start: (tell: (news: News) => void) => Promise<Service>): void {
  const scope = workerScope<Answer<News>, Call>();
  const ready = start((news) => scope.postMessage({ news }));
  scope.onmessage = async ({ data: { id, name, args } }) => {
    try {
      const result = await ((await ready) as Record<string, (...args: unknown[]) => unknown>)[name](...args);
      scope.postMessage({ id, result }, result instanceof ImageBitmap ? [result] : []);
    } catch (error) {
      scope.postMessage({ id, error: toProblem(error).message });
    }
  };
}
