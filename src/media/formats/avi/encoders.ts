import { Converter } from '../../convert.ts';
import type { Disk } from '../../output/disk.ts';
import type { Encoder, StreamInfo } from '../../output/formats.ts';
import { recycle, scratchCanvas } from '../../picture.ts';
import { AviWriter } from './muxer.ts';

const JPEG_QUALITY = 0.92;

/** An AVI has no tag for colors, so any others are brought to those that players assume. */
export async function losslessEncoder(disk: Disk, info: StreamInfo): Promise<Encoder> {
  const converter = await Converter.create();
  const writer = new AviWriter(disk, { ...info, codec: 'I420' });
  return {
    async add(picture) {
      const isAssumed = picture.color.matrix === 'bt601' && !picture.color.fullRange;
      const { data } = isAssumed
        ? picture
        : converter.fromRgba(converter.toRgba(picture).slice(), picture, 0);
      writer.add(data);
      if (!isAssumed) recycle(data);
    },
    finish: async () => writer.finish(),
  };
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
