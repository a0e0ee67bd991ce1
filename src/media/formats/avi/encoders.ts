import { Converter } from '../../convert.ts';
import type { Disk } from '../../output/disk.ts';
import type { Encoder, StreamInfo } from '../../output/formats.ts';
import { scratchCanvas } from '../../picture.ts';
import { AviWriter } from './muxer.ts';

const JPEG_QUALITY = 0.92;

export function losslessEncoder(disk: Disk, info: StreamInfo): Encoder {
  const writer = new AviWriter(disk, { ...info, codec: 'I420' });
  return { add: async ({ data }) => writer.add(data), finish: async () => writer.finish() };
}

export async function mjpgEncoder(disk: Disk, info: StreamInfo): Promise<Encoder> {
  const converter = await Converter.create();
  const writer = new AviWriter(disk, { ...info, codec: 'MJPG' });
  const context = scratchCanvas(info);
  return {
    async add(picture) {
      converter.draw(context, picture);
      const jpeg = await context.canvas.convertToBlob({ type: 'image/jpeg', quality: JPEG_QUALITY });
      writer.add(new Uint8Array(await jpeg.arrayBuffer()));
    },
    finish: async () => writer.finish(),
  };
}
