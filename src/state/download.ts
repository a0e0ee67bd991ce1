import { csvFile } from '../text/csv.ts';
import type { Plot } from '../text/plot.ts';
import { screen, useSession } from './session.ts';

/** Long enough for the browser to have taken hold of the data. */
const KEEP_URL_MS = 60_000;

export function download(data: Blob, name: string): void {
  const href = URL.createObjectURL(data);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}

/** The open file's name without its extension, or the local time. */
export function fileStem(): string {
  const name = useSession.getState().source?.file?.name;
  const local = new Date(Date.now() - 60_000 * new Date().getTimezoneOffset());
  return (
    name?.replace(/\.[^.]*$/, '') || `eulerscope-${local.toISOString().slice(0, 19).replace(/[T:]/g, '-')}`
  );
}

export const downloadCsv = (text: string, name: string): void =>
  download(new Blob([csvFile(text)], { type: 'text/csv' }), `${fileStem()}-${name}.csv`);

export async function saveSnapshot(canvas?: HTMLCanvasElement): Promise<void> {
  const name = `${fileStem()}.png`;
  const png = await screen.snapshot(canvas);
  if (png) download(png, name);
}

/** At twice its size, so that it prints sharply. */
export async function downloadPlot(plot: Plot, name: string): Promise<void> {
  const { plotSvg } = await import('../text/plot.ts');
  const src = URL.createObjectURL(new Blob([plotSvg(plot).text], { type: 'image/svg+xml' }));
  const image = Object.assign(new Image(), { src });
  await image.decode().finally(() => URL.revokeObjectURL(src));
  const canvas = new OffscreenCanvas(2 * image.width, 2 * image.height);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  download(await canvas.convertToBlob(), `${fileStem()}-${name}.png`);
}
