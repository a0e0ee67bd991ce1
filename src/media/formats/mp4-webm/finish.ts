// Rewrites a finished video as an ordinary one: an MP4 gets its index in front, and either kind gets the source's sound.

import {
  type AudioCodec,
  BlobSource,
  EncodedAudioPacketSource,
  type EncodedPacket,
  EncodedPacketSink,
  EncodedVideoPacketSource,
  Input,
  type InputTrack,
  MATROSKA,
  MP4,
  Mp4OutputFormat,
  Output,
  QTFF,
  StreamTarget,
  WEBM,
  WebMOutputFormat,
} from 'mediabunny';
import { unpackFacts } from '../../files/facts.ts';
import type { TimeRange } from '../../files/video-file.ts';
import type { Disk } from '../../output/disk.ts';

export interface Sound {
  readonly file: Blob;
  readonly range: TimeRange;
}

const open = (file: Blob) =>
  new Input({ source: new BlobSource(file), formats: [MP4, QTFF, WEBM, MATROSKA] });

const limitOf = async (track: InputTrack) => ({
  maximumPacketCount: (await track.computePacketStats()).packetCount + 1,
});

/** An MP4 may hold uncompressed sound, but many players then refuse the file. */
const holds = (format: Mp4OutputFormat | WebMOutputFormat, codec: AudioCodec | null | undefined) =>
  codec && !codec.startsWith('pcm') && format.getSupportedAudioCodecs().includes(codec);

/** The containers that can hold a file's sound as it is. Undefined where it is known to have none. */
export async function soundContainers(file: Blob): Promise<('mp4' | 'webm')[] | undefined> {
  const input = open(file);
  try {
    const track = await input.getPrimaryAudioTrack();
    const codec = await track?.getCodec();
    return track
      ? (['mp4', 'webm'] as const).filter((each) =>
          holds(each === 'mp4' ? new Mp4OutputFormat() : new WebMOutputFormat(), codec),
        )
      : undefined;
  } catch {
    return [];
  } finally {
    input.dispose();
  }
}

/** The sound's packets within the range, from time 0. Undefined if there is none that the format can hold as it is. */
async function soundFor(
  format: Mp4OutputFormat | WebMOutputFormat,
  input: Input,
  range: TimeRange,
  seconds: number,
) {
  const track = await input.getPrimaryAudioTrack();
  const [codec, decoderConfig] = [await track?.getCodec(), await track?.getDecoderConfig()];
  if (!track || !codec || !decoderConfig || !holds(format, codec)) return undefined;
  const start =
    range.start + Math.max(0, (await (await input.getPrimaryVideoTrack())?.getFirstTimestamp()) ?? 0);
  async function* packets(): AsyncGenerator<EncodedPacket> {
    const sink = new EncodedPacketSink(track as InputTrack);
    for await (const packet of sink.packets((await sink.getPacket(start)) ?? undefined)) {
      if (packet.timestamp >= start + seconds) return;
      if (packet.timestamp >= start) yield packet.clone({ timestamp: packet.timestamp - start });
    }
  }
  return {
    source: new EncodedAudioPacketSource(codec),
    decoderConfig,
    limit: await limitOf(track),
    packets: packets(),
  };
}

export async function finishVideo(
  video: Blob,
  container: 'mp4' | 'webm',
  disk: Disk,
  comment: string,
  frameRate: number | undefined,
  sound?: Sound,
): Promise<void> {
  const [input, soundInput] = [open(video), sound && open((await unpackFacts(sound.file)).data)];
  try {
    const track = await input.getPrimaryVideoTrack();
    const [codec, decoderConfig] = [await track?.getCodec(), await track?.getDecoderConfig()];
    if (!track || !codec || !decoderConfig) throw new Error('The video has no frames.');
    const format =
      container === 'mp4' ? new Mp4OutputFormat({ fastStart: 'reserve' }) : new WebMOutputFormat();
    const target = new StreamTarget(
      new WritableStream({ write: ({ data, position }) => disk.write(data, position) }),
    );
    const output = new Output({ format, target });
    const source = new EncodedVideoPacketSource(codec);
    output.addVideoTrack(source, { frameRate, ...(await limitOf(track)) });
    const audio =
      sound &&
      soundInput &&
      (await soundFor(format, soundInput, sound.range, await track.computeDuration()).catch(() => undefined));
    let next = await audio?.packets.next();
    if (audio && next?.value) output.addAudioTrack(audio.source, audio.limit);
    output.setMetadataTags({ comment });
    await output.start();
    const addSound = async (until: number) => {
      for (; audio && next && !next.done && next.value.timestamp <= until; next = await audio.packets.next())
        await audio.source.add(next.value, { decoderConfig: audio.decoderConfig });
    };
    for await (const packet of new EncodedPacketSink(track).packets()) {
      await source.add(packet, { decoderConfig });
      await addSound(packet.timestamp + 0.1);
    }
    await addSound(Infinity);
    await output.finalize();
  } finally {
    input.dispose();
    soundInput?.dispose();
  }
}
