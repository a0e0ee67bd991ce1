// What a saved video says about itself, in its comment field. Every later version must read this one.
import { RANGES } from '../engine/settings/schema.ts';
import type { Color } from './picture.ts';

export interface VideoTag {
  readonly captureFps?: number;
  /** AVI has no field of its own for it. */
  readonly color?: Color;
}

export function writeTag(captureFps: number, { matrix, fullRange }: Color): string {
  return `eulerscope/1 capture-fps=${Number(captureFps.toFixed(4))} matrix=${matrix} range=${fullRange ? 'full' : 'limited'}`;
}

export const validRate = (fps: number): number | undefined =>
  fps >= RANGES.captureFps.min && fps <= RANGES.captureFps.max ? fps : undefined;

export function readTag(comment = ''): VideoTag {
  const match = /^eulerscope\/1 capture-fps=([\d.]+) matrix=(bt601|bt709) range=(full|limited)/.exec(comment);
  if (!match) return {};
  const color = { matrix: match[2] as Color['matrix'], fullRange: match[3] === 'full' };
  return { captureFps: validRate(Number(match[1])), color };
}
