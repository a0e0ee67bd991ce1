// What is drawn over the tiles: each one's own frequency, or its amplitude and phase at one frequency.
import { angle, type Phasor, size } from '../signal/tone.ts';
import type { TileGrid } from '../tracking/tile-grid.ts';
import type { FoundMode } from './finding.ts';
import { phaseLead } from './parts.ts';
import { clearAmplitudes, pool, SIGNIFICANT } from './tile-shape.ts';

/** Of the strongest place's amplitude. */
const FAINTEST = 0.15;

export interface MapCell {
  readonly tile: number;
  /** From 0 to 1. */
  readonly strength: number;
  /** A phase in radians, or the index of a mode. */
  readonly value: number;
}

/** For each tile, the mode that moves it most. */
export function frequencyMap(modes: readonly FoundMode[], { tiles }: TileGrid): MapCell[] {
  const amplitudes = modes.map(({ shape }) => clearAmplitudes(shape));
  return tiles.flatMap((_, tile) => {
    const own = amplitudes.map((each) => each[tile]);
    const value = own.indexOf(Math.max(...own));
    const strength = Math.min(1, own[value] / modes[value]?.place.amplitudePx);
    return strength > FAINTEST ? { tile, strength, value } : [];
  });
}

/** Phases are from the strongest place. */
export function phaseMap({ shape, place }: FoundMode): MapCell[] {
  return clearAmplitudes(shape).flatMap((amplitudePx, tile) => {
    const strength = Math.min(1, amplitudePx / place.amplitudePx);
    const value = phaseLead(pool([shape[tile]], SIGNIFICANT), place.movement);
    return strength > FAINTEST && value !== undefined ? { tile, strength, value } : [];
  });
}

/** Of each tile's brightness at one frequency. */
export function brightnessMap(tones: readonly Phasor[]): MapCell[] {
  const top = tones.reduce((a, b) => (size(b) > size(a) ? b : a), [0, 0]);
  const cells = tones.map((tone, tile) => ({
    tile,
    strength: size(tone) / size(top),
    value: angle(tone) - angle(top),
  }));
  return cells.filter(({ strength }) => strength > FAINTEST);
}
