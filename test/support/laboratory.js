// Files as microscopes and high-speed cameras write them.
import { deflateSync } from 'node:zlib';

/** Each page is a typed array of gray samples. `tags` adds to, or replaces, those of every page. */
export function tiffBytes(
  { width, height },
  pages,
  { isLittle = true, isBig = false, deflates = false, tags = {}, description } = {},
) {
  const word = isBig ? 8 : 4;
  const number = (value, bytes) => {
    const buffer = Buffer.alloc(8);
    buffer.writeBigUInt64LE(BigInt(value));
    return isLittle ? buffer.subarray(0, bytes) : buffer.subarray(0, bytes).reverse();
  };
  const text = Buffer.from(description ?? '');
  const stored = pages.map((samples) => {
    const bytes = Buffer.from(Buffer.from(samples.buffer));
    if (!isLittle && samples.BYTES_PER_ELEMENT > 1) bytes[`swap${8 * samples.BYTES_PER_ELEMENT}`]();
    return deflates ? deflateSync(bytes) : bytes;
  });
  let dataAt = 2 * word + text.length;
  let end = dataAt + Buffer.concat(stored).length;
  const head = [
    Buffer.from(isLittle ? 'II' : 'MM'),
    number(isBig ? 43 : 42, 2),
    ...(isBig ? [number(8, 2), number(0, 2)] : []),
    number(end, word),
  ];
  const directories = pages.map((samples, page) => {
    const format = { Float32Array: 3, Int16Array: 2 }[samples.constructor.name] ?? 1;
    const own = {
      256: width,
      257: height,
      258: 8 * samples.BYTES_PER_ELEMENT,
      259: deflates ? 8 : 1,
      262: 1,
      273: dataAt,
      279: stored[page].length,
      339: format,
      ...tags,
    };
    const entries = Object.entries(own).map(([tag, value]) => [
      number(tag, 2),
      number(isBig ? 16 : 4, 2),
      number(1, word),
      number(value, word),
    ]);
    if (description)
      entries.push([number(270, 2), number(2, 2), number(text.length, word), number(2 * word, word)]);
    const body = Buffer.concat([number(entries.length, isBig ? 8 : 2), ...entries.flat()]);
    dataAt += stored[page].length;
    end += body.length + word;
    return Buffer.concat([body, number(page < pages.length - 1 ? end : 0, word)]);
  });
  return Buffer.concat([...head, text, ...stored, ...directories]);
}

export const cihText = ({ fps = 4000, frames, width, height, bits = 16 }) =>
  [
    '#Camera Information Header',
    `Record Rate(fps) : ${fps}`,
    `Total Frame : ${frames}`,
    `Image Width : ${width}`,
    `Image Height : ${height}`,
    'Color Type : Mono',
    `Color Bit : ${bits}`,
    `EffectiveBit Depth : ${Math.min(12, bits)}`,
    'EffectiveBit Side : Lower',
    '',
  ].join('\r\n');

/** A gray Phantom CINE whose camera was set to `fps`, and whose frames were kept `seconds` apart. */
export function cineBytes({ width, height }, lumas, fps, seconds) {
  const [setup, setupLength, { length }] = [84, 10_000, lumas];
  const [times, offsets] = [setup + setupLength, setup + setupLength + 8 + 8 * length];
  const head = Buffer.alloc(offsets + 8 * length);
  const put = (at, ...values) => values.map((value, index) => head.writeUInt32LE(value, at + 4 * index));
  head.write('CI');
  put(2, 44, 1);
  put(12, length, 0, length, 44, setup, offsets);
  put(44, 40, width, height, 0x80001, 0, width * height);
  head.write('ST', setup + 140);
  head.writeUInt16LE(setupLength, setup + 142);
  put(setup + 768, fps);
  put(times, 8 + 8 * length, 1002);
  const frames = lumas.flatMap((luma, at) => {
    put(times + 8 + 8 * at, Math.floor(2 ** 32 * ((at * seconds) % 1)), 1.7e9 + Math.floor(at * seconds));
    put(offsets + 8 * at, head.length + at * (8 + luma.length));
    return [Buffer.from(Uint32Array.of(8, luma.length).buffer), luma];
  });
  return Buffer.concat([head, ...frames]);
}
