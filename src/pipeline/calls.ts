// Calls to a worker's functions, as promises.
import { Bridge } from '../media/bridge.ts';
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
  private readonly worker: Bridge<Call, Answer<News>>;
  private readonly waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  private calls = 0;

  constructor(url: string, name: string, onNews: (news: News) => void) {
    this.worker = new Bridge<Call, Answer<News>>(spawn(url, name), {
      message: (answer) => {
        if ('news' in answer) return onNews(answer.news);
        const call = this.waiting.get(answer.id);
        this.waiting.delete(answer.id);
        if (answer.error === undefined) call?.resolve(answer.result as never);
        else call?.reject(new Error(answer.error));
      },
      failure: (cause) => {
        for (const { reject } of this.waiting.values())
          reject(new Error(`The worker for ${name} failed (${cause}). Try again.`));
        this.waiting.clear();
      },
    });
  }

  call<Name extends keyof Service & string>(
    name: Name,
    ...args: Parameters<Service[Name]>
  ): Promise<Awaited<ReturnType<Service[Name]>>> {
    const id = this.calls++;
    const ports = (args as unknown[]).filter((each) => each instanceof MessagePort);
    this.worker.send({ id, name, args }, ports);
    return new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
  }

  close(): void {
    this.worker.close();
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
