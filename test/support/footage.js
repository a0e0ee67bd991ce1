// Generated files for the page.
import { AviWriter } from '../../src/media/formats/avi/muxer.ts';
import { memoryDisk } from '../../src/media/output/disk.ts';
import { scratchFile, writeY4m } from './browser.js';
import { beat, faceScene } from './people.js';

export const FACE = { width: 320, height: 240, fps: 30 };
export const CHEEK = [0.4, 0.35, 0.2, 0.3];

/** Ten seconds of a face with a pulse of 54 a minute, which loop with no seam. */
export function faceFrames() {
  const scene = faceScene({ size: FACE, pulse: beat(54) });
  return Array.from({ length: 300 }, (_, at) => scene(at / 30));
}

export const faceCamera = () => writeY4m('face.y4m', FACE, faceFrames());

export async function aviBytes({ width, height, fps }, frames, options) {
  const disk = memoryDisk();
  const writer = new AviWriter(disk, { width, height, fps, codec: 'I420', comment: '', ...options });
  for (const frame of frames) writer.add(frame);
  writer.finish();
  return new Uint8Array(await (await disk.close()).arrayBuffer());
}

export const writeAvi = async (name, format, frames) => scratchFile(name, await aviBytes(format, frames));
