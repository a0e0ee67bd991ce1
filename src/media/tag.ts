// What a saved video says about itself, in its comment field. Every later version must read this one.
import { RANGES } from '../engine/settings/schema.ts';
import type { Color } from './picture.ts';

export interface VideoTag {
  readonly captureFps?: number;
  /** AVI has no field of its own for it. */
  readonly color?: Color;
}

/** A GIF's frames are timed too coarsely for a capture rate, so its comment is this alone. */
export const MAGNIFIED_TAG = 'eulerscope/1 magnified=yes';

export function writeTag(captureFps: number, { matrix, fullRange }: Color, isMagnified: boolean): string {
  const rate = captureFps.toLocaleString('en-US', { maximumSignificantDigits: 8, useGrouping: false });
  return `eulerscope/1 capture-fps=${rate} matrix=${matrix} range=${fullRange ? 'full' : 'limited'} magnified=${isMagnified ? 'yes' : 'no'}`;
}

/** Where our tag does not say, as in a release's own videos, the name that the page gave does. */
export function isMagnifiedVideo(comment: string | undefined, name: string): boolean {
  if (!comment?.startsWith('eulerscope/1 ')) return false;
  return / magnified=/.test(comment) ? / magnified=yes/.test(comment) : /-side-by-side/.test(name);
}

export const validRate = (fps: number): number | undefined =>
  fps >= RANGES.captureFps.min && fps <= RANGES.captureFps.max ? fps : undefined;

export function readTag(comment = ''): VideoTag {
  const match = /^eulerscope\/1 capture-fps=([\d.]+) matrix=(bt601|bt709) range=(full|limited)/.exec(comment);
  if (!match) return {};
  const color = { matrix: match[2] as Color['matrix'], fullRange: match[3] === 'full' };
  return { captureFps: validRate(Number(match[1])), color };
}
