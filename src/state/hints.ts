// Short advice for when the scene, and not the page, is the reason that nothing shows.

import type { Settings } from '../engine/settings/schema.ts';
import { bandInBins, bandInHz } from '../engine/signal/band.ts';
import type { Stats } from '../pipeline/capture/messages.ts';

const DARK_LUMA = 42;
const SHAKE_PX_A_SECOND = 12;
const STALLED_SECONDS = 3;
/** The fft filter is flat from bin 2 up. */
const LOWEST_BIN = 1.5;

export function hintsFor(stats: Stats, settings: Settings, isLive: boolean): string[] {
  if (isLive && stats.silence > STALLED_SECONDS) {
    return [
      'The camera is sending no frames. Check its cable and its privacy switch, or choose another mode.',
    ];
  }
  if (!stats.fps) return [];
  const { low, high } = bandInHz(settings, stats.fps);
  const isTooSlow = low >= stats.fps / 2;
  const isTooShort =
    settings.filter !== 'butterworth' &&
    low > 0 &&
    bandInBins(settings, stats.fps).low < LOWEST_BIN &&
    settings.unit === 'hz';
  return [
    stats.brightness < DARK_LUMA && 'Too dark: noise will hide the signal. Add steady light.',
    stats.shakeSpeed > SHAKE_PX_A_SECOND && 'The camera is moving. Rest it on something solid.',
    isTooSlow &&
      `The frame rate is too low for this band: it needs over ${Math.ceil(2 * high)} fps. ${isLive ? 'Choose a faster camera mode, or add light.' : 'If this is slow motion, enter its capture rate.'}`,
    isTooShort &&
      'The history is too short for the band’s low end. Lengthen it, or use the Butterworth filter.',
  ].filter((hint) => hint !== false);
}
