import { expect, test } from 'vitest';
import { difference, peak } from '../support/measure.js';
import { open } from '../support/page.js';

const BARS = [
  [191, 191, 0],
  [0, 191, 191],
  [191, 0, 191],
  [20, 40, 191],
];
const [WIDTH, HEIGHT] = [64, 16];
const LUMA_SHARES = { smpte170m: [0.299, 0.114], bt709: [0.2126, 0.0722] };

function toYuv([r, g, b], matrix, fullRange) {
  const [red, blue] = LUMA_SHARES[matrix];
  const y = red * r + (1 - red - blue) * g + blue * b;
  const chroma = (value, share) => 128 + ((fullRange ? 0.5 : 112 / 255) * (value - y)) / (1 - share);
  return [fullRange ? y : 16 + (219 / 255) * y, chroma(b, blue), chroma(r, red)].map(Math.round);
}

function bars(format, matrix, fullRange) {
  const plane = (shrink, sample) =>
    Array.from({ length: (WIDTH * HEIGHT) / shrink ** 2 }, (_, at) =>
      sample(BARS[((at * shrink) % WIDTH) >> 4]),
    ).flat();
  if (format === 'RGBA') return plane(1, (rgb) => [...rgb, 255]);
  if (format === 'BGRA') return plane(1, (rgb) => [...rgb.toReversed(), 255]);
  const part = (shrink, ...indexes) =>
    plane(shrink, (rgb) => indexes.map((index) => toYuv(rgb, matrix, fullRange)[index]));
  return [...part(1, 0), ...(format === 'NV12' ? part(2, 1, 2) : [...part(2, 1), ...part(2, 2)])];
}

/** Makes the camera deliver `window.pattern` in place of its own frames. */
function deliverPattern() {
  window.MediaStreamTrackProcessor = function patterned() {
    const { bytes, ...init } = window.pattern;
    return {
      readable: new ReadableStream({
        start: (stream) => stream.enqueue(new VideoFrame(Uint8Array.from(bytes), init)),
      }),
    };
  };
}

test('color bars look the same in every pixel format, matrix and range', async () => {
  const app = await open({ init: deliverPattern });
  await app.visit();
  const planar = ['I420', 'NV12'].flatMap((format) =>
    Object.keys(LUMA_SHARES).flatMap((matrix) =>
      [false, true].map((fullRange) => [format, matrix, fullRange]),
    ),
  );
  for (const [format, matrix, fullRange] of [...planar, ['RGBA'], ['BGRA']]) {
    const colorSpace = matrix && { matrix, fullRange, primaries: 'bt709', transfer: 'bt709' };
    const pattern = {
      bytes: bars(format, matrix, fullRange),
      format,
      colorSpace,
      codedWidth: WIDTH,
      codedHeight: HEIGHT,
      timestamp: 0,
    };
    await app.page.evaluate((given) => Object.assign(window, { pattern: given }) && null, pattern);
    await app.press('Start camera');
    await app.shown();
    const { rgb } = await app.colors(
      'Amplified',
      BARS.map((_, at) => [(at + 0.5) / 4, 0.5]),
    );
    expect(peak(difference(rgb.flat(), BARS.flat())), `${format} ${matrix} ${fullRange}`).toBeLessThanOrEqual(
      2,
    );
    await app.press('Stop');
  }
});
