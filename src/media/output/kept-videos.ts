// Recordings and exports, kept in the origin-private file system until they are deleted.
// The folder's name holds the version of this layout: one file a take, named time_name.

export interface Take {
  readonly id: string;
  /** The name to save it under. */
  readonly name: string;
  readonly timeMs: number;
  readonly file: Blob;
}

export async function takesFolder(): Promise<FileSystemDirectoryHandle> {
  return (await navigator.storage.getDirectory()).getDirectoryHandle('eulerscope-takes-1', { create: true });
}

export function newTakeId(stem: string, extension: string): string {
  const safe = [...stem.replace(/[\\/:*?"<>|\p{Cc}]/gu, '-')].slice(0, 60).join('');
  return `${Date.now()}_${safe}.${extension}`;
}

export function toTake(id: string, file: Blob): Take {
  const split = id.indexOf('_');
  return { id, name: id.slice(split + 1), timeMs: Number(id.slice(0, split)), file };
}

/** Newest first. Empty where there is no file system. */
export async function listTakes(): Promise<Take[]> {
  const takes: Take[] = [];
  const folder = await takesFolder().catch(() => undefined);
  for await (const handle of folder?.values() ?? []) {
    // One that another tab is writing may refuse to open.
    const file = await (handle as FileSystemFileHandle).getFile().catch(() => undefined);
    if (file?.size) takes.push(toTake(handle.name, file));
  }
  return takes.sort((a, b) => b.timeMs - a.timeMs);
}

/** A take that is gone already, or was only ever in memory, needs no deleting. */
export async function deleteTake(id: string): Promise<void> {
  const folder = await takesFolder().catch(() => undefined);
  await folder?.removeEntry(id).catch((error: Error) => {
    if (error.name !== 'NotFoundError')
      throw new Error('That video is still being written in another tab. Stop it there first.');
  });
}
