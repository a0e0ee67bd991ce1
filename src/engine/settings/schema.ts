export const CHOICES = {
  method: ['gaussian', 'laplacian', 'motion', 'phase', 'warp', 'flush'],
  filter: ['fft', 'fft-ideal', 'butterworth'],
  unit: ['hz', 'bin'],
  preset: ['pulse', 'breathing', 'vibration', 'lazy-eyes', 'live-evm', 'skin', 'chest', 'machine'],
} as const;

export type MethodName = (typeof CHOICES.method)[number];
export type PresetName = (typeof CHOICES.preset)[number];
export type FilterName = (typeof CHOICES.filter)[number];

export interface Settings {
  /** The spatial filter. */
  method: MethodName;
  /** Pyramid depth, 0–8; reduced to what the frame size allows. */
  levels: number;
  /** The temporal filter. */
  filter: FilterName;
  /** Frames behind the FFT filters, 16–2048. */
  history: number;
  /** Unit of `low` and `high`. Hz follows the measured frame rate; bins stay put. */
  unit: (typeof CHOICES.unit)[number];
  /** The pass band's lower end, included. */
  low: number;
  /** The pass band's upper end, included, and capped at half the frame rate. */
  high: number;
  /** output = input + amplification × filtered, −1 to 2000. −1 takes the band out. */
  amplification: number;
  /** Share of the amplification given to color, 0–1. */
  chroma: number;
  /** `motion` and `phase`: wavelength in pixels under which gain tapers off, 0–1000. 0: no taper. */
  cutoff: number;
  /** Exposure steps and whole-frame flicker are not amplified. */
  steadyLight: boolean;
  /** Camera shake is not amplified. */
  stabilize: boolean;
  /** Large movement fades out instead of blowing out. */
  limit: boolean;
  /** `warp` on a file: shows only the local movement that each heartbeat makes, whatever the band. A preset turns it off. */
  followPulse?: boolean;
  /** Display only: the engine's pixels are never mirrored. */
  mirror?: boolean;
  /** The true rate of footage stored at another rate, 1–100000. `null` unsets it. */
  captureFps?: number | null;
}

export interface SettingsInput extends Partial<Settings> {
  /** Applies first; other keys override it. */
  preset?: PresetName;
  /** LiveEVM's unit, 0–50: sets amplification to 0.125 × ampLevel × history. */
  ampLevel?: number;
}

export const RANGES = {
  levels: { min: 0, max: 8, whole: true },
  history: { min: 16, max: 2048, whole: true },
  low: { min: 0, max: Infinity, whole: false },
  high: { min: 0, max: Infinity, whole: false },
  amplification: { min: -1, max: 2000, whole: false },
  ampLevel: { min: 0, max: 50, whole: false },
  chroma: { min: 0, max: 1, whole: false },
  cutoff: { min: 0, max: 1000, whole: false },
  captureFps: { min: 0.00001, max: 100000, whole: false },
} as const;

const FILTERED: (keyof Settings)[] = ['filter', 'history', 'stabilize', 'limit'];
/** The settings that only some methods use. */
const OWN_SETTINGS = {
  gaussian: [...FILTERED, 'levels', 'chroma', 'steadyLight'],
  laplacian: [...FILTERED, 'levels', 'chroma', 'steadyLight'],
  motion: [...FILTERED, 'levels', 'chroma', 'steadyLight', 'cutoff'],
  phase: [...FILTERED, 'levels', 'chroma', 'steadyLight', 'cutoff'],
  warp: [...FILTERED, 'followPulse'],
  flush: ['chroma'],
} satisfies Record<MethodName, (keyof Settings)[]>;

export function usedBy(method: MethodName, key: keyof Settings): boolean {
  const lists = (name: MethodName) => (OWN_SETTINGS[name] as string[]).includes(key);
  return lists(method) || !CHOICES.method.some(lists);
}

export const SWITCHES = ['steadyLight', 'stabilize', 'limit', 'followPulse', 'mirror'] as const;

export const SETTING_KEYS = [
  ...Object.keys(CHOICES),
  ...Object.keys(RANGES),
  ...SWITCHES,
] as (keyof SettingsInput)[];

export function quote(value: unknown): string {
  const text = String(value);
  return typeof value === 'string' ? `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"` : text;
}

export function checkSetting(key: string, value: unknown): void {
  const refuse = (wanted: string) => new RangeError(`${key} must be ${wanted}, not ${quote(value)}.`);
  if (Object.hasOwn(CHOICES, key)) {
    const choices: readonly unknown[] = CHOICES[key as keyof typeof CHOICES];
    if (!choices.includes(value)) throw refuse(`one of ${choices.join(', ')}`);
  } else if (Object.hasOwn(RANGES, key)) {
    if (key === 'captureFps' && value === null) return;
    const { min, max, whole } = RANGES[key as keyof typeof RANGES];
    const isNumber = whole ? Number.isInteger(value) : Number.isFinite(value);
    if (!isNumber || (value as number) < min || (value as number) > max) {
      throw refuse(`a ${whole ? 'whole ' : ''}number from ${min} ${max === Infinity ? 'up' : `to ${max}`}`);
    }
  } else if ((SWITCHES as readonly string[]).includes(key)) {
    if (typeof value !== 'boolean') throw refuse('true or false');
  } else {
    throw new RangeError(`${quote(key)} is not a setting. The settings are ${SETTING_KEYS.join(', ')}.`);
  }
}
export function checkOptionNames(options: object, names: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !names.includes(key));
  if (unknown)
    throw new RangeError(`${quote(unknown)} is not an option. The options are ${names.join(', ')}.`);
}

export const showsMotion = ({ method }: Pick<Settings, 'method'>): boolean =>
  method === 'motion' || method === 'phase' || method === 'warp';

export const showsThrob = ({ method, followPulse }: Settings): boolean =>
  method === 'warp' && followPulse === true;
