// The strongest oscillation of one followed place, by the detector and the models that find the modes.
import { detectPeaks } from '../signal/cfar.ts';
import { differenceGain, differencesOf, Periodogram } from '../signal/periodogram.ts';
import { longAxis, orbitRadius, type Phasor } from '../signal/tone.ts';
import { WaveRegression } from './modal-coordinate.ts';
import { PARAMETERS } from './parameters.ts';
import { identifyResponse } from './response/identify.ts';
import { analyticSignal, type Response } from './response/response.ts';
import type { Movement } from './tile-shape.ts';

const [FEWEST_SAMPLES, MOST_SAMPLES] = [32, 16_384];

const lastDifferences = (waves: readonly Float64Array[]) =>
  waves.map((wave) => differencesOf(wave.subarray(-MOST_SAMPLES)));

/** `waves` are x and y, evenly sampled. Of a very long track, the end is taken. With `near`, it is the one at those cycles a sample. */
export function strongestResponse(waves: readonly Float64Array[], near?: number): Response | undefined {
  const [x, y] = lastDifferences(waves);
  if (x.length < FEWEST_SAMPLES) return undefined;
  const periodogram = new Periodogram(x.length);
  const { points, spread } = periodogram;
  const [peak] = near
    ? [{ bin: Math.round(Math.min(near, 0.5) * points), width: 1 }]
    : [x, y]
        .flatMap((own) => detectPeaks(periodogram.power(own), spread, PARAMETERS.falseAlarm))
        .map((each) => ({
          ...each,
          strength: ((each.width === 1 ? 2 : 1) * each.power) / differenceGain(each.bin / points) ** 2,
        }))
        .sort((a, b) => b.strength - a.strength);
  if (!peak) return undefined;
  const [byX, byY] = [x, y].map((own): Phasor => {
    const parts = periodogram.complexSpectrum(own);
    return [parts[2 * peak.bin], parts[2 * peak.bin + 1]];
  });
  const { direction } = longAxis(byX, byY);
  const coordinate = Float64Array.from(
    x,
    (value, at) => Math.cos(direction) * value + Math.sin(direction) * y[at],
  );
  return identifyResponse(coordinate, peak.bin / points, peak.width === 1 ? 'line' : 'hump');
}

/** A place's movement in a response, which may be another place's: its regression on that response. */
export function movementIn(
  waves: readonly Float64Array[],
  response: Response,
): Movement & { amplitudePx: number } {
  const regression = new WaveRegression(response.ridge.length);
  regression.add(analyticSignal(response));
  const [x, y] = lastDifferences(waves).map((own): Phasor => {
    const [[re, im]] = regression.fit(own);
    return [response.amplitude * re, response.amplitude * im];
  });
  return { x, y, amplitudePx: orbitRadius(x, y) };
}
