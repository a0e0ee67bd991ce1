// Modes in words and as a table, for the page, the commands and the report alike.

import type { Region } from '../engine/image/frame.ts';
import { isTooShort, type Reading, TOO_SHORT } from '../engine/meters/reading.ts';
import type { Doubt } from '../engine/modal-analysis/doubts.ts';
import type { Artifact, ModeSummary, TimeSpan } from '../engine/modal-analysis/finding.ts';
import type { Cell } from './csv.ts';
import { digits, formatHz, rounded } from './format.ts';
import { amplitudeName, amplitudeScale, formatFrequency, lengthUnit, type Units } from './units.ts';

export const DOUBTS: Record<Doubt, string> = {
  alias: 'an alias: the rolling shutter shows a faster movement',
  keyframes: 'on the rhythm of the video’s compression',
  flicker: 'on the rhythm of the light',
  repeats: 'on the rhythm of the video’s repeated frames',
  camera: 'the whole picture moves together, so this may be the camera',
  unexplained: 'not all of the movement could be followed, so the amplitude may be far out',
  'no-person': 'no face was seen',
};

export interface ModeListing {
  readonly modes: readonly ModeSummary[];
  readonly artifacts: readonly Artifact[];
  /** The clip's true length. */
  readonly seconds: number;
  /** For each mode, the true frequencies that also fit a clip at another rate. */
  readonly fitsHz?: readonly (readonly number[])[];
}

export function describePlace({ x, y, width, height }: Region): string {
  if (width > 0.7 && height > 0.7) return 'all over';
  const third = (middle: number) => Math.min(2, Math.floor(3 * middle));
  const [down, across] = [
    ['top', '', 'bottom'][third(y + height / 2)],
    ['left', '', 'right'][third(x + width / 2)],
  ];
  return [down, across].filter(Boolean).join(' ') || 'middle';
}

/** Undefined for a signal that is there for most of the clip. */
export function describeSpan(
  { startSeconds = 0, endSeconds = Infinity }: Partial<TimeSpan>,
  seconds: number,
): string | undefined {
  if (endSeconds - startSeconds > 0.75 * seconds) return undefined;
  const count = Math.min(6, Math.max(2, 2 + Math.ceil(Math.log10(endSeconds / (endSeconds - startSeconds)))));
  return `from ${digits(startSeconds, count)} to ${digits(endSeconds, count)} s`;
}

type Described = Partial<ModeSummary> & Pick<ModeSummary, 'hz' | 'doubts'>;

/** How it moves, when, and what is in doubt. */
export function remarksOn(mode: Described, seconds: number, units: Units): string[] {
  const {
    kind,
    hz,
    lowHz = hz,
    highHz = hz,
    dampingRatio = 0,
    dampingError = 0,
    wanderHz = 0,
    trueHz,
    doubts,
  } = mode;
  const damping = `damping ${digits(100 * dampingRatio, 2)} ± ${digits(100 * dampingError, 1)}%`;
  return [
    kind === 'decaying' && `rings down, ${damping}`,
    kind === 'random' && `random, ${damping}`,
    kind === 'sweep' &&
      `sweeps between ${formatFrequency(lowHz, units)} and ${formatFrequency(highHz, units)}${mode.isResonance ? `, with a resonance at ${formatFrequency(hz, units)}` : ''}`,
    kind === 'steady' && wanderHz > 0.003 * hz && `wanders by ${digits((100 * wanderHz) / hz, 1)}%`,
    describeSpan(mode, seconds),
    ...doubts.map((doubt) =>
      doubt === 'alias' && trueHz ? `an alias of ${formatFrequency(trueHz, units)}` : DOUBTS[doubt],
    ),
  ].filter((remark) => typeof remark === 'string');
}

export const describeFits = (fitsHz: readonly number[], units: Units): string[] =>
  fitsHz.length > 0 ? [`both clips fit ${fitsHz.map((hz) => formatFrequency(hz, units)).join(' or ')}`] : [];

export function remarksInList(
  { modes, seconds, fitsHz }: ModeListing,
  index: number,
  units: Units,
): string[] {
  const { harmonicOf } = modes[index];
  const base = harmonicOf && formatFrequency(modes[harmonicOf.mode].hz, units);
  const harmonic =
    units.frequency === 'period' ? `${base} ÷ ${harmonicOf?.order}` : `${harmonicOf?.order} × ${base}`;
  return [
    ...(base ? [harmonic] : []),
    ...remarksOn(modes[index], seconds, units),
    ...describeFits(fitsHz?.[index] ?? [], units),
  ];
}

const ARTIFACTS: Record<Artifact['cause'], (hz: number) => string> = {
  flicker: (hz) => `The light flickers at ${formatHz(hz)}.`,
  keyframes: (hz) =>
    `The video has a keyframe every ${digits(1 / hz, 2)} s, so faint peaks at multiples of ${formatHz(hz)} are probably compression artifacts.`,
  repeats: (hz) =>
    `The video repeats ${digits(hz, 2)} frames a second, as when it was stored at a higher rate than it was filmed at. They were left out.`,
};

export const describeArtifacts = ({ artifacts }: Pick<ModeListing, 'artifacts'>): string =>
  artifacts.map(({ hz, cause }) => ARTIFACTS[cause](hz)).join(' ');

/** In orders of a running speed, by its true frequency where that is known. */
export const orderOf = ({ hz, trueHz = hz }: Pick<ModeSummary, 'hz' | 'trueHz'>, rpm: number): number =>
  Number(((60 * trueHz) / rpm).toFixed(2));

/** The header comes first. Each number of the remarks has a column too. */
export function modeTable(list: ModeListing, units: Units, rpm?: number): Cell[][] {
  const columns: Record<string, (mode: ModeSummary, index: number) => Cell> = {
    'Frequency (Hz)': ({ hz }) => rounded(hz, 5),
    [`Amplitude (${lengthUnit(units)} ${amplitudeName(units)})`]: ({ amplitudePx }) =>
      rounded(amplitudePx * amplitudeScale(units), 3),
    Confidence: ({ confidence }) => rounded(confidence, 2),
    Kind: ({ kind }) => kind,
    'Damping ratio': ({ dampingRatio }) => rounded(dampingRatio, 3),
    Place: ({ region }) => describePlace(region),
    Remarks: (_, index) => remarksInList(list, index, units).join('; '),
    'Damping error': ({ dampingError }) => rounded(dampingError, 2),
    'Frequency error (Hz)': ({ hzError }) => rounded(hzError, 2),
    'Wander (Hz)': ({ wanderHz }) => rounded(wanderHz, 2),
    'Sweep from (Hz)': ({ lowHz }) => rounded(lowHz, 5),
    'Sweep to (Hz)': ({ highHz }) => rounded(highHz, 5),
    'True frequency (Hz)': ({ trueHz }) => rounded(trueHz, 5),
    'Harmonic of (Hz)': ({ harmonicOf }) => harmonicOf && rounded(list.modes[harmonicOf.mode].hz, 5),
    'Harmonic order': ({ harmonicOf }) => harmonicOf?.order,
    'From (s)': ({ startSeconds }) => rounded(startSeconds, 5),
    'To (s)': ({ endSeconds }) => rounded(endSeconds, 5),
    Doubts: ({ doubts }) => doubts.join(' '),
    'Order of running speed': (mode) => rpm && orderOf(mode, rpm),
  };
  return [
    Object.keys(columns),
    ...list.modes.map((mode, index) => Object.values(columns).map((cell) => cell(mode, index))),
  ];
}

/** A sway of two or three cycles has a reading, but is no mode, and so has no `kind`. */
export const describeSway = (vibration: Reading | undefined, units: Units): string | undefined =>
  vibration?.state === 'ok' && !vibration.kind
    ? `The movement at about ${formatFrequency(vibration.hz, units)} has too few even cycles to be listed. Film it for longer.`
    : undefined;

export const describeNoModes = (vibration: Reading | undefined): string =>
  vibration && isTooShort(vibration)
    ? `${TOO_SHORT} Film for longer.`
    : 'No frequency stands out from the noise.';
