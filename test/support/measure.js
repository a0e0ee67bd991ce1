import { TAU } from './scenes.js';

function dot(a, b) {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const rms = (values) => Math.sqrt(dot(values, values) / values.length);
export const peak = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const difference = (a, b) => Float32Array.from(a, (value, at) => value - b[at]);

export function centred(values) {
  const middle = mean(values);
  return Array.from(values, (value) => value - middle);
}

export function correlation(a, b) {
  const [x, y] = [centred(a), centred(b)];
  return dot(x, y) / x.length / (rms(x) * rms(y));
}

/** Zero-to-peak size of one frequency in samples `[seconds, value]`, under a Hann window. */
export function toneAmplitude(samples, hz) {
  const [start, end] = [samples[0][0], samples.at(-1)[0]];
  const weights = samples.map(([time]) => 1 - Math.cos((TAU * (time - start)) / (end - start)));
  const total = weights.reduce((sum, weight) => sum + weight);
  const middle = samples.reduce((sum, [, value], at) => sum + weights[at] * value, 0) / total;
  // Least squares rather than a plain sum, since lost frames make sine and cosine overlap.
  let [cc, cs, ss, c, s] = [0, 0, 0, 0, 0];
  for (const [at, [time, value]] of samples.entries()) {
    const [cos, sin, weight] = [Math.cos(TAU * hz * time), Math.sin(TAU * hz * time), weights[at]];
    cc += weight * cos * cos;
    cs += weight * cos * sin;
    ss += weight * sin * sin;
    c += weight * cos * (value - middle);
    s += weight * sin * (value - middle);
  }
  return Math.hypot(ss * c - cs * s, cc * s - cs * c) / (cc * ss - cs * cs);
}

export function strongestTone(samples, lowHz, highHz) {
  let best = { hz: lowHz, amplitude: 0 };
  for (let step = 0; step <= 400; step++) {
    const hz = lowHz + ((highHz - lowHz) * step) / 400;
    const amplitude = toneAmplitude(samples, hz);
    if (amplitude > best.amplitude) best = { hz, amplitude };
  }
  return best;
}

/** The mean of a plane over `[left, top, right, bottom]` in pixels. */
export function boxMean(data, width, [left, top, right, bottom]) {
  let sum = 0;
  for (let y = top; y < bottom; y++) for (let x = left; x < right; x++) sum += data[y * width + x];
  return sum / ((right - left) * (bottom - top));
}

/** How far a box has moved from `reference`, by least squares on its slopes. `stride` is 1 for x, width for y. */
export function displacement(data, reference, width, [left, top, right, bottom], stride = 1) {
  let [along, energy] = [0, 0];
  for (let y = top; y < bottom; y++) {
    for (let at = y * width + left; at < y * width + right; at++) {
      const near = reference[at + stride] - reference[at - stride];
      const slope = (8 * near - reference[at + 2 * stride] + reference[at - 2 * stride]) / 12;
      along -= slope * (data[at] - reference[at]);
      energy += slope * slope;
    }
  }
  return along / energy;
}
