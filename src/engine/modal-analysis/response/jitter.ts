// A real machine's phase jitters, and so does a camera's clock. That power lies in a skirt around the line.
import { carrier, chirp, demodulate, flatTop, product } from '../../signal/analytic.ts';
import { correlation } from '../../signal/statistics.ts';
import type { Phasor } from '../../signal/tone.ts';
import type { Demodulated, Response } from './response.ts';

/** The skirt reaches this share of the frequency to each side. */
const SKIRT = 0.2;
/** Standard errors by which a correlation must exceed 0. */
const SIGNIFICANT = 4;

/** Some tiles' differences are Re(coefficient·response) + rest. */
export interface Fitted {
  readonly coefficient: Phasor;
  readonly rest: Float64Array;
}

/**
 * The response with as much of the modal coordinate's skirt as two halves of the moving part agree on. That Wiener
 * gain is their split-half reliability (Spearman-Brown). It keeps clear of the skirts around the `stronger` frequencies.
 */
export function withJitter(
  response: Response,
  whole: Fitted,
  halves: readonly [Fitted, Fitted],
  stronger: readonly number[],
): Demodulated {
  const { cycles, ridge, envelope } = response;
  const reach = Math.min(
    SKIRT * cycles,
    0.5 - cycles,
    ...stronger.map((other) => Math.abs(other - cycles) / 3),
  );
  const wave = chirp(ridge);
  const skirtOf = ({ coefficient: [re, im], rest }: Fitted) =>
    product(
      demodulate(rest, wave, flatTop(reach)),
      carrier(rest.length, 0, [re / (re * re + im * im), -im / (re * re + im * im)]),
    );
  const [a, b] = halves.map(skirtOf);
  const agreement = (correlation(a.re, b.re) + correlation(a.im, b.im)) / 2;
  if (!(agreement > SIGNIFICANT / Math.sqrt(4 * reach * ridge.length))) return response;
  const gain = (2 * agreement) / (1 + agreement);
  const { re, im } = skirtOf(whole);
  return {
    ridge,
    envelope: {
      re: envelope.re.map((value, at) => value + gain * re[at]),
      im: envelope.im.map((value, at) => value + gain * im[at]),
    },
    bandwidth: Math.max(reach, response.bandwidth),
  };
}
