// A steady tone: a pure one, or one under an envelope that follows its starts, stops and wander.
import { carrier, demodulate, fitTone, flatTop, type Tone, withoutTone } from '../../signal/analytic.ts';
import { noiseAround } from '../../signal/cfar.ts';
import { differenceGain, Periodogram } from '../../signal/periodogram.ts';
import { asSteady, type Response } from './response.ts';

/** The share by which a machine's speed may stray, and the cycles over the segment that its envelope may hold besides. */
const [WANDER, SLOW_CYCLES] = [0.02, 5];
/** Of the tone's power. Less than this beside it is an amplitude that changes by under a fifth from end to end. */
const NEGLIGIBLE = 0.003;
/** Standard errors by which a departure from a pure tone must exceed the noise to count. */
export const SIGNIFICANT = 4;
/** A line stands this far over its surroundings. */
const LINE_RATIO = 10;

function pureTone({ cycles, phasor }: Tone, length: number): Response {
  return {
    kind: 'steady',
    cycles,
    amplitude: Math.hypot(...phasor) / differenceGain(cycles),
    spans: [[0, length]],
    wander: 0,
    ridge: new Float64Array(length).fill(cycles),
    envelope: carrier(length, 0, phasor),
    bandwidth: 0,
  };
}

export interface SteadyFit {
  readonly response: Response;
  /** Nothing but a tone is there, or two. */
  readonly isPure: boolean;
  /** Nearly all of the peak lies within the envelope's band, and its amplitude is about even. */
  readonly isEven: boolean;
}

/** A Rayleigh envelope, as of a random response, has about 0.45. */
export const MOST_UNEVENNESS = 0.25;

export function fitSteady(differences: Float64Array, near: number): SteadyFit {
  const { length } = differences;
  const periodogram = new Periodogram(length);
  const { points, spread, bins } = periodogram;
  const tone = fitTone(differences, near);
  const { cycles } = tone;
  const reach = Math.min(WANDER * cycles + SLOW_CYCLES / length, 0.6 * Math.min(cycles, 1 - 2 * cycles));
  const rest = withoutTone(differences, tone);
  const power = periodogram.power(rest);
  const noise = noiseAround((bin) => power[bin], bins, Math.round(cycles * points), spread, reach * length);
  /** The power over the noise that lies so far from the tone, or 0 if noise could have made it. */
  const excess = (of: Float64Array, from: number, to: number) => {
    const own = of.filter(
      (_, bin) => bin > 0 && Math.abs(bin / points - cycles) >= from && Math.abs(bin / points - cycles) < to,
    );
    const sum = own.reduce((total, value) => total + value - noise, 0) / spread;
    return sum > SIGNIFICANT * noise * (1 + Math.sqrt(own.length / spread)) ? sum : 0;
  };
  const tonePower = Math.hypot(...tone.phasor) ** 2;
  const beside = excess(power, 0, reach);
  const isLine = tonePower > LINE_RATIO * noise;
  if (isLine && beside < NEGLIGIBLE * tonePower)
    return { response: pureTone(tone, length), isPure: true, isEven: true };

  // Two tones beat, and look like one that swells and fades. They are two if nothing else is left.
  const top = power.reduce(
    (best, value, bin) =>
      Math.abs(bin / points - cycles) < reach && value > (power[best] ?? 0) ? bin : best,
    -1,
  );
  if (isLine && top > 0) {
    let [first, second] = [tone, fitTone(rest, top / points)];
    for (let round = 0; round < 2; round++) {
      first = fitTone(withoutTone(differences, second), first.cycles);
      second = fitTone(withoutTone(differences, first), second.cycles);
    }
    const left = excess(periodogram.power(withoutTone(withoutTone(differences, first), second)), 0, reach);
    if (
      Math.abs(first.cycles - second.cycles) * length > 1.5 &&
      left < 0.05 * Math.hypot(...second.phasor) ** 2
    )
      return { response: pureTone(first, length), isPure: true, isEven: true };
  }

  let bandwidth = Math.min(reach, 1.5 / length);
  while (bandwidth < reach && excess(power, bandwidth, reach) > NEGLIGIBLE * (tonePower + beside))
    bandwidth = Math.min(reach, 1.3 * bandwidth);
  const envelope = demodulate(differences, carrier(length, cycles), flatTop(bandwidth));
  const response = asSteady(
    { ridge: new Float64Array(length).fill(cycles), envelope, bandwidth },
    2.4 * bandwidth * length * noise,
  );
  const isNarrow =
    excess(power, reach, 3 * reach) < 0.15 * (tonePower + beside) && tonePower + beside > LINE_RATIO * noise;
  const isEven = isNarrow && response.unevenness < MOST_UNEVENNESS;
  // An uneven envelope turns as its parts beat, which is no change of speed.
  return { response: isEven ? response : { ...response, cycles, wander: 0 }, isPure: false, isEven };
}
