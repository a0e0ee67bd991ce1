// The little of an MP4's index that mediabunny does not tell.

const CONTAINERS = ['moov', 'trak', 'edts', 'mdia'];
const MOST_BOXES = 400;

/** Whether the video has an edit list that does more than trim its start. */
export async function hasCuts(file: Blob): Promise<boolean> {
  const read = async (start: number, length: number) => {
    const bytes = new Uint8Array(length);
    bytes.set(new Uint8Array(await file.slice(start, start + length).arrayBuffer()));
    return new DataView(bytes.buffer);
  };
  const nameAt = (view: DataView, at: number) => String.fromCharCode(...new Uint8Array(view.buffer, at, 4));
  let [movieScale, mediaScale, mediaLength] = [1, 1, 0];
  let edits: { length: number; from: number }[] = [];
  for (let at = 0, count = 0; at < file.size && count < MOST_BOXES; count++) {
    const box = await read(at, 136);
    const name = nameAt(box, 4);
    const isWide = box.getUint8(8) === 1;
    const number = (place: number) => (isWide ? Number(box.getBigInt64(place)) : box.getInt32(place));
    if (name === 'trak') edits = [];
    if (name === 'mvhd') movieScale = box.getUint32(isWide ? 28 : 20);
    if (name === 'mdhd')
      [mediaScale, mediaLength] = [box.getUint32(isWide ? 28 : 20), number(isWide ? 32 : 24)];
    if (name === 'elst') {
      const size = isWide ? 8 : 4;
      const places = Array.from(
        { length: Math.min(6, box.getUint32(12)) },
        (_, edit) => 16 + edit * (2 * size + 4),
      );
      edits = places
        .map((place) => ({ length: number(place), from: number(place + size) }))
        .filter(({ from }) => from >= 0);
    }
    if (name === 'hdlr' && nameAt(box, 16) === 'vide') {
      const [first] = edits;
      return (
        edits.length > 1 ||
        (first?.length > 0 &&
          first.length / movieScale < (mediaLength - first.from) / mediaScale - 2 / movieScale)
      );
    }
    const length = box.getUint32(0) === 1 ? Number(box.getBigUint64(8)) : box.getUint32(0);
    if (length < 8) break;
    at += CONTAINERS.includes(name) ? 8 : length;
  }
  return false;
}

/** Whether an H.264 stream may hold fields, from the first parameter set of its `avcC` record. */
export function isInterlaced(record: Uint8Array): boolean {
  const bytes = record
    .subarray(9)
    .filter((byte, at, all) => !(byte === 3 && all[at - 1] === 0 && all[at - 2] === 0));
  let position = 24;
  const bit = () => (bytes[position >> 3] >> (7 - (position++ & 7))) & 1;
  const golomb = () => {
    let [zeros, value] = [0, 1];
    while (zeros < 31 && !bit()) zeros++;
    while (zeros-- > 0) value = 2 * value + bit();
    return value - 1;
  };
  golomb();
  if (![66, 77, 88].includes(bytes[0])) {
    const chroma = golomb();
    if (chroma === 3) bit();
    golomb();
    golomb();
    bit();
    for (let list = 0, lists = bit() * (chroma === 3 ? 12 : 8); list < lists; list++) {
      for (let left = bit() * (list < 6 ? 16 : 64), scale = 8; left > 0 && scale !== 0; left--) {
        const code = golomb();
        scale = (scale + (code % 2 ? (code + 1) / 2 : -code / 2)) & 255;
      }
    }
  }
  golomb();
  const order = golomb();
  if (order === 0) golomb();
  if (order === 1) {
    bit();
    golomb();
    golomb();
    for (let left = Math.min(255, golomb()); left > 0; left--) golomb();
  }
  golomb();
  bit();
  golomb();
  golomb();
  return bit() === 0 && position <= 8 * bytes.length;
}
