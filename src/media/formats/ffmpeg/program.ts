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

export interface Program {
  readonly create: Factory;
  readonly module: WebAssembly.Module;
}

let loaded: Promise<Program> | undefined;

const importFrom = async (url: string) => (await import(/* @vite-ignore */ url)).default;

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  if (typeof Buffer !== 'undefined') return Buffer.from(text, 'base64');
  const { fromBase64: native } = Uint8Array as { fromBase64?(text: string): Uint8Array<ArrayBuffer> };
  if (native) return native(text);
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes;
}

async function compile(folderUrl: string): Promise<WebAssembly.Module> {
  const packed = new Blob([fromBase64(await importFrom(`${folderUrl}binary.js`))]);
  return WebAssembly.compile(
    await new Response(packed.stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer(),
  );
}

/** Once for each thread. `compiled` is the module that another thread has loaded. */
export function loadProgram(folderUrl: string, compiled?: WebAssembly.Module): Promise<Program> {
  loaded ??= Promise.all([importFrom(`${folderUrl}core.js`), compiled ?? compile(folderUrl)]).then(
    ([create, module]) => ({ create, module }),
  );
  return loaded;
}

/** Each run gets a new instance, since the program leaks. Returns its exit code. */
export async function runProgram(
  { create, module }: Program,
  args: readonly string[],
  files: Record<string, VirtualFile>,
  onLine: (line: string) => void,
): Promise<number> {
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
