import { MessageChannel, Worker } from 'node:worker_threads';
import { FFMPEG_FOLDER } from '../../media/formats/ffmpeg/program.ts';
import { Inbox, type Printed, RunFailure } from '../../media/formats/ffmpeg/runner.ts';
import { encoderFailure, type Ffmpeg } from './ffmpeg.ts';
import type { WasmRun } from './wasm.worker.ts';

const STOP = -(2 ** 30);
const MOST_FED = 6;
/** Of those that are asked for. */
const ENCODERS = ['libx264', 'libvpx', 'libvorbis'];
/** From the built command. */
const [WORKER, FOLDER] = ['ffmpeg-worker.js', `../dist/${FFMPEG_FOLDER}`];

const idle: Worker[] = [];
/** Compiling takes over a second, so the first worker's module goes to the others. */
let compiled: WebAssembly.Module | undefined;

/** A run blocks its thread, so each gets one to itself. */
function takeWorker(): Worker {
  const worker = idle.pop();
  if (worker) return worker;
  const fresh = new Worker(new URL(WORKER, import.meta.url));
  return fresh.on('message', (module: WebAssembly.Module | undefined) => {
    compiled ??= module;
    idle.push(fresh);
  });
}

export function wasmFfmpeg(input: string): Ffmpeg {
  const start = (args: readonly string[], file?: string) => {
    const { port1, port2 } = new MessageChannel();
    const counters = new Int32Array(new SharedArrayBuffer(8));
    takeWorker().postMessage(
      {
        folderUrl: new URL(FOLDER, import.meta.url).href,
        args,
        input,
        file,
        port: port2,
        counters,
        compiled,
      } satisfies WasmRun,
      [port2],
    );
    return { port: port1, counters };
  };
  return {
    input: '/input',
    output: '/output',
    isBuiltIn: true,
    canWait: true,
    hasEncoder: (name) => ENCODERS.includes(name),
    async *run(args) {
      const { port, counters } = start(args);
      const inbox = new Inbox<Printed>();
      port.on('message', (data) =>
        typeof data === 'number' ? inbox.end(data ? new RunFailure(data) : undefined) : inbox.put(data),
      );
      try {
        for await (const printed of inbox) {
          if (typeof printed !== 'string' && Atomics.sub(counters, 0, 1) > 0) Atomics.notify(counters, 0);
          yield printed;
        }
      } finally {
        Atomics.store(counters, 0, STOP);
        Atomics.notify(counters, 0);
        port.close();
      }
    },
    encode(file, args) {
      const { port, counters } = start(args('/feed', '/file'), file);
      let [lastLine, wake] = ['', () => {}];
      let code: number | undefined;
      port.on('message', (data) => {
        if (typeof data === 'string' && !data.startsWith('Aborted')) lastLine = data;
        if (typeof data === 'number') code = data;
        wake();
      });
      const send = async (bytes: Uint8Array | null, isReady: () => boolean) => {
        port.postMessage(bytes);
        Atomics.add(counters, 1, 1);
        Atomics.notify(counters, 1);
        while (code === undefined && !isReady())
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
        if (code) throw encoderFailure(lastLine);
      };
      return {
        feed: (bytes) => send(bytes.slice(), () => Atomics.load(counters, 1) < MOST_FED),
        finish: () => send(null, () => false).finally(() => port.close()),
      };
    },
    close() {},
  };
}
