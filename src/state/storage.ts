// What the page remembers between visits. Every later version must read version 1.
import { AMPLITUDE_UNITS, FREQUENCY_UNITS, type Units } from '../text/units.ts';

const KEY = 'eulerscope.settings';
const VERSION = 1;

export type Theme = 'light' | 'dark';

export interface Stored {
  /** A query string. */
  readonly link: string;
  /** Undefined: the system's. */
  readonly theme?: Theme;
  readonly units?: Pick<Units, 'frequency' | 'amplitude'>;
}

/** Undefined for storage that is empty, damaged, blocked or of an unknown version. */
export function readItem(key: string, version: number): Record<string, unknown> | undefined {
  try {
    const item = JSON.parse(localStorage.getItem(key) ?? '');
    return item.version === version ? item : undefined;
  } catch {}
}

export function writeItem(key: string, version: number, item: object): void {
  try {
    localStorage.setItem(key, JSON.stringify({ version, ...item }));
  } catch {
    // The page works without its memory.
  }
}

export function loadStored(): Stored {
  const { link, theme, units } = (readItem(KEY, VERSION) ?? {}) as Partial<Stored>;
  if (typeof link !== 'string') return { link: '' };
  const hasUnits =
    units &&
    Object.hasOwn(FREQUENCY_UNITS, units.frequency) &&
    Object.hasOwn(AMPLITUDE_UNITS, units.amplitude);
  return {
    link,
    theme: theme === 'light' || theme === 'dark' ? theme : undefined,
    units: hasUnits ? units : undefined,
  };
}

export const store = (changes: Partial<Stored>): void =>
  writeItem(KEY, VERSION, { ...loadStored(), ...changes });
