// Complex signals, and the steady tones in them. Frequencies are in cycles a sample.
import { eliminate } from '../signal/least-squares.ts';
import { dot } from '../signal/statistics.ts';
import type { Phasor } from '../signal/tone.ts';

export interface Wave {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** In bins. A tone leaks next to nothing further than this. */
const FURTHEST_LEAK = 12;

export const power = ([re, im]: Phasor): number => re * re + im * im;

/** A weight for each sample, from its place between 0 and 1. They average, so they hold 1 / length. */
export function weightsOf(length: number, weight: (share: number) => number): Float64Array {
  const weights = new Float64Array(length);
  for (let at = 0; at < length; at++) weights[at] = weight((at + 0.5) / length) / length;
  return weights;
}

let lastHann: Float64Array = new Float64Array();

function hann(length: number): Float64Array {
  if (lastHann.length !== length) lastHann = weightsOf(length, (share) => 1 - Math.cos(2 * Math.PI * share));
  return lastHann;
}

/** The weighted mean of the wave times e^(−2πi·cycles·n). */
export function toneAt({ re, im }: Wave, cycles: number, weights = hann(re.length)): Phasor {
  const stepCos = Math.cos(2 * Math.PI * cycles);
  const stepSin = Math.sin(2 * Math.PI * cycles);
  let a = 0;
  let b = 0;
  for (let at = 0, cos = 1, sin = 0; at < re.length; at++) {
    a += weights[at] * (re[at] * cos + im[at] * sin);
    b += weights[at] * (im[at] * cos - re[at] * sin);
    const next = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = next;
  }
  return [a, b];
}

function subtractTone({ re, im }: Wave, cycles: number, tone: Phasor): void {
  const stepCos = Math.cos(2 * Math.PI * cycles);
  const stepSin = Math.sin(2 * Math.PI * cycles);
  for (let at = 0, a = tone[0], b = tone[1]; at < re.length; at++) {
    re[at] -= a;
    im[at] -= b;
    const next = a * stepCos - b * stepSin;
    b = b * stepCos + a * stepSin;
    a = next;
  }
}

/** Returns what gives a wave less steady tones of these frequencies, fitted together, but for the one `kept`. */
export function toneRemover(
  length: number,
  frequencies: readonly number[],
): (wave: Wave, kept?: number) => Wave {
  const size = 2 * frequencies.length;
  const ones = { re: new Float64Array(length).fill(1), im: new Float64Array(length) };
  const rows = Array.from({ length: size }, (_, at) =>
    new Float64Array(2 * size).fill(1, size + at, size + at + 1),
  );
  for (const [row, own] of frequencies.entries()) {
    for (const [column, other] of frequencies.entries()) {
      if (Math.abs(own - other) * length >= FURTHEST_LEAK) continue;
      const [a, b] = toneAt(ones, own - other);
      rows[2 * row].set([a, -b], 2 * column);
      rows[2 * row + 1].set([b, a], 2 * column);
    }
  }
  eliminate(rows);
  const inverse = rows.map((row) => row.subarray(size));
  return (wave, kept) => {
    const seen = Float64Array.from(frequencies.flatMap((cycles) => toneAt(wave, cycles)));
    const result = { re: wave.re.slice(), im: wave.im.slice() };
    for (const [at, cycles] of frequencies.entries())
      if (at !== kept)
        subtractTone(result, cycles, [dot(inverse[2 * at], seen), dot(inverse[2 * at + 1], seen)]);
    return result;
  };
}
