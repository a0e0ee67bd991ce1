/** A file that is read a piece at a time, in a page or in Node. */
export interface Bytes {
  readonly size: number;
  /** Fewer than `length` at the file's end. */
  read(start: number, length: number): Promise<Uint8Array<ArrayBuffer>>;
}

export interface NamedBytes {
  readonly name: string;
  readonly bytes: Bytes;
}

/** The files that lie one after another in `whole`. */
export function splitBytes(whole: Bytes, sizes: readonly number[]): Bytes[] {
  let end = 0;
  return sizes.map((size) => {
    const first = end;
    end += size;
    return {
      size,
      read: (start, length) => whole.read(first + start, Math.max(0, Math.min(length, size - start))),
    };
  });
}

export const bytesOf = (blob: Blob): Bytes => ({
  size: blob.size,
  read: async (start, length) => new Uint8Array(await blob.slice(start, start + length).arrayBuffer()),
});

/** One character for each byte, so that an index in the text is an offset in the bytes. */
export const latin1 = (bytes: Uint8Array): string => new TextDecoder('latin1').decode(bytes);

/** Always `length` bytes: those past the file's end are 0. */
export async function viewAt(file: Bytes, start: number, length: number): Promise<DataView> {
  const bytes = new Uint8Array(length);
  if (start < file.size) bytes.set(await file.read(start, length));
  return new DataView(bytes.buffer);
}
