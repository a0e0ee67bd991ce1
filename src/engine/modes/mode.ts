// What the analysis of a clip gives.
import type { Spectrum } from '../signal/spectrum.ts';

/** A mode's movement on a grid of cells, by rows. At time t a cell is displaced by amplitude·cos(2π·hz·t + phase). */
export interface ModeShape {
  readonly columns: number;
  readonly rows: number;
  /** The side of a cell. The grid starts at the frame's top left corner, and covers it. */
  readonly cellPx: number;
  /** Pixels, zero to peak, and radians: rightward, then downward. */
  readonly amplitudeX: Float32Array;
  readonly phaseX: Float32Array;
  readonly amplitudeY: Float32Array;
  readonly phaseY: Float32Array;
}

export interface Mode {
  readonly hz: number;
  /** Zero to peak, where the picture moves most. */
  readonly amplitudePx: number;
  /** From 0 to 1: how far the peak stands over the noise. Not a probability. */
  readonly confidence: number;
  /** How far the frequency strays over the clip, RMS. */
  readonly wanderHz: number;
  /** Set when the frequency is `order` times that of the mode with index `mode`. */
  readonly harmonicOf?: { readonly mode: number; readonly order: number };
  /** The whole picture moves together, as it does when the camera shakes. */
  readonly movesAsOne: boolean;
  readonly shape: ModeShape;
}

/** A rhythm in the footage that is no movement. */
export interface Artifact {
  readonly hz: number;
  readonly cause: 'flicker' | 'keyframes';
}

export interface ModeFindings {
  /** Strongest first. */
  readonly modes: readonly Mode[];
  readonly artifacts: readonly Artifact[];
  /** Movement in pixels, RMS over the textured picture. */
  readonly spectrum: Spectrum;
  readonly frameCount: number;
  /** The true frame rate. */
  readonly fps: number;
}

export const MOST_MODES = 24;
