import { Bridge } from '../../bridge.ts';
import { ProblemError } from '../../problem.ts';
import { spawn } from '../../spawn.ts';
import type { RunRequest } from './ffmpeg.worker.ts';
import workerUrl from './ffmpeg.worker.ts?worker&url';
import { FFMPEG_FOLDER } from './program.ts';
import { Inbox, type Printed, RunFailure, type Runner } from './runner.ts';

const failure = (cause: string) =>
  new ProblemError(
    `The decoder for its format failed (${cause}). If you are offline, open it once with a connection.`,
  );

/** FFmpeg in a page. */
export function workerRunner(file: Blob): Runner {
  let latest: Inbox<Printed> | undefined;
  // Each run answers on a port of its own, so that one which is left cannot reach the next.
  const worker = new Bridge<RunRequest, never>(spawn(workerUrl, 'ffmpeg'), {
    message() {},
    failure: (cause) => latest?.end(failure(cause)),
  });
  const folder = `${import.meta.env.DEV ? '/' : '../'}${FFMPEG_FOLDER}`;
  const folderUrl = new URL(folder, import.meta.url).href;
  return {
    input: '/input',
    output: '/output',
    isBuiltIn: true,
    canWait: false,
    async *run(args) {
      const { port1, port2 } = new MessageChannel();
      const inbox = new Inbox<Printed>();
      latest = inbox;
      port1.onmessage = ({ data }: MessageEvent<Printed | Error | number>) => {
        if (data instanceof Error) inbox.end(failure(data.message));
        else if (typeof data === 'number') inbox.end(data ? new RunFailure(data) : undefined);
        else inbox.put(data);
      };
      worker.send({ folderUrl, file, args, port: port2 }, [port2]);
      try {
        yield* inbox;
      } finally {
        port1.close();
      }
    },
    close: () => worker.close(),
  };
}
