// What the page remembers between visits. Every later version must read version 1.

const KEY = 'eulerscope.settings';
const VERSION = 1;

export type Theme = 'light' | 'dark';

export interface Stored {
  /** A query string. */
  readonly link: string;
  /** Undefined: the system's. */
  readonly theme?: Theme;
}

/** Storage that is damaged, blocked or of an unknown version reads as empty. */
export function loadStored(): Stored {
  try {
    const { version, link, theme } = JSON.parse(localStorage.getItem(KEY) ?? '');
    if (version === VERSION && typeof link === 'string')
      return { link, theme: ['light', 'dark'].includes(theme) ? theme : undefined };
  } catch {}
  return { link: '' };
}

export function store(changes: Partial<Stored>): void {
  try {
    localStorage.setItem(KEY, JSON.stringify({ version: VERSION, ...loadStored(), ...changes }));
  } catch {
    // The page works without its memory.
  }
}
