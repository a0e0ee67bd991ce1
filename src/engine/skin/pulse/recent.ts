// Whether a pulse is still there. A window of ten seconds, and the belief behind it, remember one long after it has gone.
import { toneAt } from '../../signal/analytic.ts';
import { meanSquare, mix, quantile } from '../../signal/statistics.ts';
import { RATE, type SkinRecord } from './record.ts';
import { colorWeights, inBand } from './views.ts';

/** Two beats of the slowest pulse. */
export const RECENT_SECONDS = 3;
/** Of the noise's power in the band: what it gives a tone at most, as a rule, and what it gives the whole band. */
const BY_NOISE = { tone: 0.5, band: 2.2 };
/** Of their earlier power. A weak pulse's tone fades as far, but the rest of the band does not fade with it. */
const FADED = { tone: 0.15, band: 0.08 };

/** `weights` are of the projection that shows the pulse. The noise is that in which the skin's patches disagree. */
export function hasStopped(record: SkinRecord, weights: Float64Array, hz: number): boolean {
  const [wave, scatter] = [record.skin, record.scatter].map((steps) =>
    inBand(mix(colorWeights(weights).map((weight, at) => [weight, steps[at]]))),
  );
  const length = RECENT_SECONDS * RATE;
  const window = new Float64Array(length).fill(1);
  const powersBefore = (end: number) => {
    const piece = wave.subarray(end - length, end);
    return { tone: Math.hypot(...toneAt(piece, hz / RATE, window).phasor) ** 2 / 2, band: meanSquare(piece) };
  };
  if (wave.length < 2 * length) return false;
  const now = powersBefore(wave.length);
  const earlier = Array.from({ length: 1 + (wave.length - 2 * length) / RATE }, (_, at) =>
    powersBefore(length + at * RATE),
  );
  // The lower quartile, since a movement that has passed is no pulse that has faded.
  const hasFaded = (key: keyof typeof now) =>
    now[key] <
    FADED[key] *
      quantile(
        earlier.map((each) => each[key]),
        0.25,
      );
  const isNoise = (key: keyof typeof now) => now[key] < BY_NOISE[key] * meanSquare(scatter.subarray(-length));
  return hasFaded('tone') ? isNoise('tone') || hasFaded('band') : isNoise('tone') && isNoise('band');
}
