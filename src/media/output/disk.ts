// Where a worker writes a video while it is being made.
import { keptVideosFolder } from './kept-videos.ts';

export interface Disk {
  /** Throws a DiskFullError when there is no room. */
  write(bytes: Uint8Array, position: number): void;
  truncate(size: number): void;
  close(): Promise<Blob>;
}

export class DiskFullError extends Error {
  constructor() {
    super('The browser’s storage is full. Save the video, then delete kept videos or free some disk space.');
  }
}

interface AccessHandle {
  write(bytes: Uint8Array, options: { at: number }): number;
  truncate(size: number): void;
  close(): void;
}

/** Each write reaches the file at once, so a crash loses nothing that was written. */
async function openFile(id: string): Promise<Disk> {
  const file = await (await keptVideosFolder()).getFileHandle(id, { create: true });
  const access = await (
    file as unknown as { createSyncAccessHandle(): Promise<AccessHandle> }
  ).createSyncAccessHandle();
  return {
    write(bytes, at) {
      try {
        if (access.write(bytes, { at }) !== bytes.length) throw new DiskFullError();
      } catch (error) {
        throw (error as Error).name === 'QuotaExceededError' ? new DiskFullError() : error;
      }
    },
    truncate: (size) => access.truncate(size),
    close() {
      access.close();
      return file.getFile();
    },
  };
}

const PAGE_BYTES = 1 << 20;

/** For browsers that offer no private file system, such as Firefox in a private window. */
export function memoryDisk(limitBytes = 2 ** 30): Disk {
  const pages: Uint8Array<ArrayBuffer>[] = [];
  let length = 0;
  return {
    write(bytes, position) {
      if (position + bytes.length > limitBytes) throw new DiskFullError();
      length = Math.max(length, position + bytes.length);
      while (pages.length * PAGE_BYTES < length) pages.push(new Uint8Array(PAGE_BYTES));
      for (let done = 0; done < bytes.length; ) {
        const [page, offset] = [Math.floor((position + done) / PAGE_BYTES), (position + done) % PAGE_BYTES];
        const part = bytes.subarray(done, done + PAGE_BYTES - offset);
        pages[page].set(part, offset);
        done += part.length;
      }
    },
    truncate(size) {
      length = size;
    },
    close: async () => new Blob(pages).slice(0, length),
  };
}

export function openDisk(id: string): Promise<Disk> {
  return openFile(id).catch((error: Error) => {
    if (error.name === 'QuotaExceededError') throw new DiskFullError();
    return memoryDisk();
  });
}
