// Recordings and exports, kept in the origin-private file system until they are deleted.
// The folder's name holds the version of this layout: one file a video, named time_name.

export interface KeptVideo {
  readonly id: string;
  /** The name to save it under. */
  readonly name: string;
  readonly timeMs: number;
  readonly file: Blob;
}

export async function keptVideosFolder(): Promise<FileSystemDirectoryHandle> {
  return (await navigator.storage.getDirectory()).getDirectoryHandle('eulerscope-takes-1', { create: true });
}

export function newVideoId(stem: string, extension: string): string {
  const safe = [...stem.replace(/[\\/:*?"<>|\p{Cc}]/gu, '-')].slice(0, 60).join('');
  return `${Date.now()}_${safe}.${extension}`;
}

/** Where a video is rewritten. That copy is whole only once the first is gone, since the page may close midway. */
export const idOfCopy = (id: string): string => id.replace(/^\d+/, (time) => String(Number(time) + 1));

export function toKeptVideo(id: string, file: Blob): KeptVideo {
  const split = id.indexOf('_');
  return { id, name: id.slice(split + 1), timeMs: Number(id.slice(0, split)), file };
}

/** Newest first. Empty where there is no file system. */
export async function listKeptVideos(): Promise<KeptVideo[]> {
  const keptVideos: KeptVideo[] = [];
  const folder = await keptVideosFolder().catch(() => undefined);
  for await (const handle of folder?.values() ?? []) {
    // One that another tab is writing may refuse to open.
    const file = await (handle as FileSystemFileHandle).getFile().catch(() => undefined);
    if (file?.size) keptVideos.push(toKeptVideo(handle.name, file));
  }
  const unfinished = new Set(keptVideos.map(({ id }) => idOfCopy(id)));
  return keptVideos.filter(({ id }) => !unfinished.has(id)).sort((a, b) => b.timeMs - a.timeMs);
}

/** A video that is gone already, or was only ever in memory, needs no deleting. */
export async function deleteKeptVideo(id: string): Promise<void> {
  const folder = await keptVideosFolder().catch(() => undefined);
  await folder?.removeEntry(id).catch((error: Error) => {
    if (error.name !== 'NotFoundError')
      throw new Error('That video is still being written in another tab. Stop it there first.');
  });
}

/** Asks the browser not to evict the videos. It may refuse. */
export const askToPersist = (): void => void navigator.storage?.persist?.().catch(() => {});

/** No figure for the room that is left goes with this: Chromium's estimate is always 10 GiB. */
export const isPersistent = async (): Promise<boolean> =>
  Boolean(await navigator.storage?.persisted?.().catch(() => false));
