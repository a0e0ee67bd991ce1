// FFmpeg's WebAssembly build on a thread of its own. Counters in shared memory let it wait for the main thread.
import { closeSync, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { type MessagePort, parentPort, receiveMessageOnPort } from 'node:worker_threads';
import {
  loadProgram,
  type Program,
  runProgram,
  type VirtualFile,
} from '../../media/formats/ffmpeg/program.ts';

export interface WasmRun {
  readonly folderUrl: string;
  readonly args: readonly string[];
  /** What `/input` reads, and `/file` writes. `/output` goes to the port, and `/feed` comes from it. */
  readonly input: string;
  readonly file?: string;
  readonly port: MessagePort;
  /** Pieces that are out and not yet taken, or −1 to stop; and pieces fed and not yet read. */
  readonly counters: Int32Array;
  readonly compiled?: WebAssembly.Module;
}

const MOST_PIECES = 128;

// The build is made for a browser's worker.
Object.assign(globalThis, { self: { location: { href: '' } } });

function realFile(descriptor: number): VirtualFile {
  return {
    size: fstatSync(descriptor).size,
    read: (into, position) => readSync(descriptor, into, 0, into.length, position),
    write: (bytes, position) => writeSync(descriptor, bytes, 0, bytes.length, position),
  };
}

parentPort?.on('message', async ({ folderUrl, args, input, file, port, counters, compiled }: WasmRun) => {
  const write = (bytes: Uint8Array) => {
    for (let out = Atomics.add(counters, 0, 1) + 1; out > MOST_PIECES; out = Atomics.load(counters, 0))
      Atomics.wait(counters, 0, out);
    if (Atomics.load(counters, 0) < 0) throw new Error('Stopped.');
    const copy = bytes.slice();
    port.postMessage(copy, [copy.buffer]);
    return bytes.length;
  };
  let fed: Uint8Array | null = new Uint8Array();
  const read = (into: Uint8Array) => {
    while (fed?.length === 0) {
      // A notice may come late, for a piece that has been read already.
      while (Atomics.load(counters, 1) === 0) Atomics.wait(counters, 1, 0);
      fed = receiveMessageOnPort(port)?.message;
      Atomics.sub(counters, 1, 1);
      port.postMessage(true);
    }
    const part = fed?.subarray(0, into.length) ?? [];
    into.set(part);
    fed &&= fed.subarray(part.length);
    return part.length;
  };
  const descriptors: number[] = [];
  const open = (path: string, flags: string) =>
    realFile(descriptors[descriptors.push(openSync(path, flags)) - 1]);
  let code = 1;
  let program: Program | undefined;
  try {
    program = await loadProgram(folderUrl, compiled);
    const files = {
      '/input': open(input, 'r'),
      '/output': { write },
      '/feed': { read },
      ...(file && { '/file': open(file, 'r+') }),
    };
    code = await runProgram(program, args, files, (line) => port.postMessage(line));
  } catch (error) {
    port.postMessage(`[fatal] ${error}`);
  }
  for (const descriptor of descriptors) closeSync(descriptor);
  parentPort?.postMessage(program?.module);
  port.postMessage(code);
});
