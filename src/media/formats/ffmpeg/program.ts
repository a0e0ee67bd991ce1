// Runs FFmpeg's WebAssembly build on the calling thread, which it blocks. It sees only the files that it is given.

/** Beside the page. */
export const FFMPEG_FOLDER = 'ffmpeg-0.12.10/';

export interface VirtualFile {
  /** Undefined for a stream. */
  readonly size?: number;
  /** Both return the bytes that they moved. */
  read?(into: Uint8Array, position: number): number;
  write?(bytes: Uint8Array, position: number): number;
}

interface Core {
  FS: {
    writeFile(path: string, data: string): void;
    lookupPath(path: string): { node: { stream_ops: object; usedBytes: number } };
  };
  setLogger(logger: (event: { message: string }) => void): void;
  exec(...args: string[]): number;
}

type Factory = (options: object) => Promise<Core>;

let loaded: Promise<[Factory, WebAssembly.Module]> | undefined;

async function load(folderUrl: string): Promise<[Factory, WebAssembly.Module]> {
  const [core, binary] = await Promise.all(
    ['core.js', 'binary.js'].map((name) => import(/* @vite-ignore */ folderUrl + name)),
  );
  const text = atob(binary.default);
  const packed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) packed[at] = text.charCodeAt(at);
  const bytes = await new Response(
    new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip')),
  ).arrayBuffer();
  return [core.default, await WebAssembly.compile(bytes)];
}

/** Each run gets a new instance, since the program leaks. Returns its exit code. */
export async function runProgram(
  folderUrl: string,
  args: readonly string[],
  files: Record<string, VirtualFile>,
  onLine: (line: string) => void,
): Promise<number> {
  loaded ??= load(folderUrl);
  const [create, module] = await loaded;
  const core = await create({
    instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void) {
      void WebAssembly.instantiate(module, imports).then(done);
      return {};
    },
  });
  for (const [path, file] of Object.entries(files)) {
    core.FS.writeFile(path, '');
    const { node } = core.FS.lookupPath(path);
    node.usedBytes = file.size ?? 0;
    const through =
      (move: VirtualFile['read']) =>
      (_stream: unknown, heap: Int8Array, offset: number, length: number, position: number) =>
        move?.(new Uint8Array(heap.buffer, offset, length), position) ?? 0;
    node.stream_ops = { ...node.stream_ops, read: through(file.read), write: through(file.write) };
  }
  core.setLogger(({ message }) => onLine(message));
  return core.exec(...args);
}
