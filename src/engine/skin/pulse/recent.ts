// Whether a pulse is still there. A window of ten seconds, and the belief behind it, remember one long after it has gone.
import { toneAt } from '../../signal/analytic.ts';
import { meanSquare, mix, quantile } from '../../signal/statistics.ts';
import { RATE, type SkinRecord } from './record.ts';
import { colorWeights, inBand } from './views.ts';

/** Two beats of the slowest pulse. */
export const RECENT_SECONDS = 3;
/** Weighings that tell what is usual: all before the recent seconds, to ten seconds back. */
const [NEWEST_USUAL, OLDEST_USUAL] = [6, 20];
/**
 * A pulse is gone if its tone has fallen under this share of its usual power, and also under this share of the noise's
 * power, or with all else in the band. A weak pulse fades as far, but not to the sensor's noise.
 */
const GONE = { tone: 0.15, noise: 0.5, band: 0.08 };

export class RecentEvidence {
  private past: { tone: number; band: number }[] = [];

  /** Call it for each weighing, with the projection that shows the pulse. */
  isGone(record: SkinRecord, weights: Float64Array, hz: number): boolean {
    const [wave, noise] = [record.skin, record.scatter].map((steps) =>
      inBand(mix(colorWeights(weights).map((weight, at) => [weight, steps[at]]))).subarray(-RECENT_SECONDS * RATE),
    );
    const { phasor } = toneAt(wave, hz / RATE, new Float64Array(wave.length).fill(1));
    const now = { tone: (phasor[0] ** 2 + phasor[1] ** 2) / 2, band: meanSquare(wave) };
    this.past = [now, ...this.past.slice(0, OLDEST_USUAL)];
    const usual = (key: keyof typeof now) => quantile(this.past.slice(NEWEST_USUAL).map((each) => each[key]), 0.5);
    return (
      this.past.length > NEWEST_USUAL &&
      now.tone < GONE.tone * usual('tone') &&
      (now.tone < GONE.noise * meanSquare(noise) || now.band < GONE.band * usual('band'))
    );
  }
}
