// What the analysis of a clip gives.
import type { Artifact, ModeSummary } from '../modal-analysis/finding.ts';
import type { Spectrum } from '../signal/periodogram.ts';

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

export interface Mode extends ModeSummary {
  readonly shape: ModeShape;
}

export interface ModeFindings {
  /** By their energy over the clip, with the clean ones before the doubted, and a fundamental before its harmonics. */
  readonly modes: readonly Mode[];
  readonly artifacts: readonly Artifact[];
  /** Movement in pixels, RMS over the textured picture. */
  readonly spectrum: Spectrum;
  readonly frameCount: number;
  /** The true frame rate. */
  readonly fps: number;
}
