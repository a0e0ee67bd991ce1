// The worker that FFmpeg has to itself.
import { loadProgram, runProgram } from './program.ts';

export interface RunRequest {
  readonly folderUrl: string;
  readonly file: Blob;
  readonly args: readonly string[];
  /** Gets each line and each piece of output, and then the exit code, or an Error. */
  readonly port: MessagePort;
}

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read from a file costs a trip to another process. */
const WINDOW_BYTES = 1 << 20;

self.onmessage = async ({ data: { folderUrl, file, args, port } }: MessageEvent<RunRequest>) => {
  let [start, held] = [0, new Uint8Array()];
  const read = (into: Uint8Array, position: number) => {
    if (position < start || position >= start + held.length) {
      start = position;
      held = new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(start, start + WINDOW_BYTES)));
    }
    const part = held.subarray(position - start, position - start + into.length);
    into.set(part);
    return part.length;
  };
  const write = (bytes: Uint8Array) => {
    const copy = bytes.slice();
    port.postMessage(copy, [copy.buffer]);
    return bytes.length;
  };
  const files = { '/input': { size: file.size, read }, '/output': { write } };
  port.postMessage(
    await loadProgram(folderUrl)
      .then((program) => runProgram(program, args, files, (line) => port.postMessage(line)))
      .catch((error) => new Error(String(error))),
  );
};
