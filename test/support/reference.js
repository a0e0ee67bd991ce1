// The textbook way, in doubles: a plain pyramid, then FFT, mask and inverse FFT for each pixel.
import FFT from 'fft.js';
import { planes, TAU } from './scenes.js';

const KERNEL = [1, 4, 6, 4, 1];

function reflect(index, length) {
  if (length === 1) return 0;
  if (index < 0) return reflect(-index, length);
  return index >= length ? reflect(2 * length - 2 - index, length) : index;
}

function fill({ width, height }, value) {
  return {
    width,
    height,
    data: Float64Array.from({ length: width * height }, (_, at) => value(at % width, Math.floor(at / width))),
  };
}

function convolve(sample) {
  let sum = 0;
  for (let dy = -2; dy <= 2; dy++)
    for (let dx = -2; dx <= 2; dx++) sum += KERNEL[dy + 2] * KERNEL[dx + 2] * sample(dx, dy);
  return sum / 256;
}

export function pyrDown({ width, height, data }) {
  return fill({ width: (width + 1) >> 1, height: (height + 1) >> 1 }, (x, y) =>
    convolve((dx, dy) => data[reflect(2 * y + dy, height) * width + reflect(2 * x + dx, width)]),
  );
}

/** Zeros between the samples, then the same kernel times four. */
export function pyrUp({ width, height, data }, size) {
  return fill(size, (x, y) =>
    convolve((dx, dy) => {
      const [column, row] = [reflect(x + dx, 2 * width), reflect(y + dy, 2 * height)];
      return column % 2 || row % 2 ? 0 : 4 * data[(row / 2) * width + column / 2];
    }),
  );
}

function newestOfBand(series, low, high) {
  const length = series.length;
  const passes = (bin) =>
    bin > 0 && Math.min(bin, length - bin) >= low && Math.min(bin, length - bin) <= high;
  if (Number.isInteger(Math.log2(length))) {
    const fft = new FFT(length);
    const [spectrum, back] = [fft.createComplexArray(), fft.createComplexArray()];
    fft.transform(spectrum, fft.toComplexArray(series));
    fft.inverseTransform(
      back,
      spectrum.map((value, at) => (passes(at >> 1) ? value : 0)),
    );
    return back[2 * (length - 1)];
  }
  let newest = 0;
  for (let bin = 0; bin < length; bin++) {
    if (!passes(bin)) continue;
    for (let at = 0; at < length; at++)
      newest += series[at] * Math.cos((TAU * bin * (length - 1 - at)) / length);
  }
  return newest / length;
}

/** What `fft-ideal` must give for the last of `frames`, with the band in bins. */
export function idealOutput(frames, size, { method, levels, history, low, high, amplification, chroma }) {
  const recent = Array.from(
    { length: history },
    (_, at) => frames[Math.max(0, frames.length - history + at)],
  );
  const output = Uint8ClampedArray.from(frames.at(-1));
  for (const [index, target] of planes(output, size).entries()) {
    const pyramids = recent.map((frame) => {
      const pyramid = [planes(frame, size)[index]];
      while (pyramid.length <= levels - Math.min(index, 1)) pyramid.unshift(pyrDown(pyramid[0]));
      return pyramid;
    });
    const tops = pyramids.map(([top]) => {
      if (method === 'gaussian') return top.data;
      return pyrUp(pyrDown(top), top).data.map((smooth, at) => top.data[at] - smooth);
    });
    const [top, ...finer] = pyramids[0];
    const filtered = fill(top, (x, y) =>
      newestOfBand(
        tops.map((data) => data[y * top.width + x]),
        low,
        high,
      ),
    );
    const change = finer.reduce((coarse, fine) => pyrUp(coarse, fine), filtered);
    for (const [at, value] of change.data.entries())
      target.data[at] += amplification * (index ? chroma : 1) * value;
  }
  return output;
}
