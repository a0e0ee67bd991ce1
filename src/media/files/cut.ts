// Tells a file that was cut short from the lengths that its container states.
import { type Bytes, latin1, viewAt } from './bytes.ts';

/** A fragmented MP4 has two boxes a fragment. Past this many, it is taken to be whole. */
const MOST_PARTS = 400;
const TS_PACKET = { bytes: 188, sync: 0x47 };
const [EBML, SEGMENT] = [0x1a45dfa3, 0x18538067];

type Part = (head: DataView) => number | undefined;

const nameAt = (view: DataView, at: number) => latin1(new Uint8Array(view.buffer, at, 4));

const boxLength: Part = (head) => {
  if (!/^(ftyp|moov|mdat|moof|free|wide|skip|sidx|uuid)$/.test(nameAt(head, 4))) return undefined;
  return head.getUint32(0) === 1 ? Number(head.getBigUint64(8)) : head.getUint32(0);
};

const riffLength: Part = (head) =>
  // A writer that cannot seek leaves all bits set.
  nameAt(head, 0) === 'RIFF' && head.getInt32(4, true) !== -1 ? 8 + head.getUint32(4, true) : undefined;

/** RFC 8794: the length's own size is told by its leading zeros, and all ones means unknown. */
const elementLength: Part = (head) => {
  const size = Math.clz32(head.getUint8(4)) - 23;
  if (![EBML, SEGMENT].includes(head.getUint32(0)) || size > 8) return undefined;
  const mask = (1n << BigInt(7 * size)) - 1n;
  const length = (head.getBigUint64(4) >> BigInt(64 - 8 * size)) & mask;
  return length === mask ? undefined : 4 + size + Number(length);
};

export async function isCutShort(file: Bytes): Promise<boolean> {
  const first = await viewAt(file, 0, 2 * TS_PACKET.bytes + 1);
  if ([0, 1, 2].every((packet) => first.getUint8(packet * TS_PACKET.bytes) === TS_PACKET.sync))
    return file.size % TS_PACKET.bytes !== 0;
  const lengthOf = [boxLength, riffLength, elementLength].find((part) => part(first));
  for (let at = 0, count = 0; lengthOf && at < file.size && count < MOST_PARTS; count++) {
    const length = lengthOf(await viewAt(file, at, 16));
    if (!length) break;
    at += length;
    if (at > file.size) return true;
  }
  return false;
}
