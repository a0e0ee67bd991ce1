import { DEFAULT_PRESET, PRESETS } from './presets.ts';
import { checkSetting, RANGES, type Settings, type SettingsInput, showsMotion } from './schema.ts';

/** Applies `input` over `base`, or throws a RangeError that names the key at fault. */
export function resolveSettings(input: SettingsInput, base: Settings = PRESETS[DEFAULT_PRESET]): Settings {
  if (typeof input !== 'object' || input === null) throw new TypeError('settings must be an object.');
  const given = Object.entries(input).filter(([key, value]) => value !== undefined || key === 'captureFps');
  for (const [key, value] of given) checkSetting(key, value === undefined ? null : value);

  const { preset, ampLevel, ...overrides }: SettingsInput = Object.fromEntries(given);
  const { followPulse: _, ...kept } = base;
  const settings = { ...(preset ? { ...kept, ...PRESETS[preset] } : base), ...overrides };
  if (ampLevel !== undefined) {
    const perLevel = 0.125 * settings.history;
    settings.amplification = ampLevel * perLevel;
    if (settings.amplification > RANGES.amplification.max) {
      const most = Math.floor((100 * RANGES.amplification.max) / perLevel) / 100;
      throw new RangeError(
        `ampLevel must be from 0 to ${most} at history ${settings.history}, not ${ampLevel}: amplification ends at ${RANGES.amplification.max}.`,
      );
    }
  }
  if (settings.low > settings.high) {
    throw new RangeError(`low must be from 0 to high (${settings.high}), not ${settings.low}.`);
  }
  return settings;
}

/** Settings that give the same look on a frame halved so many times. */
export function scaledSettings(settings: Settings, halvings: number): Settings {
  const fewest = showsMotion(settings) ? Math.min(1, settings.levels) : 0;
  return {
    ...settings,
    levels: Math.max(fewest, settings.levels - halvings),
    cutoff: settings.cutoff / 2 ** halvings,
  };
}
