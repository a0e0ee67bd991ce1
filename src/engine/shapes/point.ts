// A shape's movement at one place.
import { angle, longAxis, orbitRadius, type Phasor } from '../signal/tone.ts';
import type { ModeShape } from './mode.ts';

export interface PointMovement {
  readonly x: Phasor;
  readonly y: Phasor;
  readonly amplitudePx: number;
  /** Radians from rightward toward downward, and the phase of the movement that way. */
  readonly direction: number;
  readonly phase: number;
}

export function cellMovement(shape: ModeShape, cell: number): PointMovement {
  const phasor = (amplitude: number, phase: number): Phasor => [
    amplitude * Math.cos(phase),
    amplitude * Math.sin(phase),
  ];
  const x = phasor(shape.amplitudeX[cell], shape.phaseX[cell]);
  const y = phasor(shape.amplitudeY[cell], shape.phaseY[cell]);
  const { direction, tone } = longAxis(x, y);
  return { x, y, amplitudePx: orbitRadius(x, y), direction, phase: angle(tone) };
}

export function movementAt(shape: ModeShape, xPx: number, yPx: number): PointMovement {
  const index = (px: number, count: number) =>
    Math.max(0, Math.min(count - 1, Math.floor(px / shape.cellPx)));
  return cellMovement(shape, index(yPx, shape.rows) * shape.columns + index(xPx, shape.columns));
}

/** The movement that other places' phases are counted from. */
export function strongestMovement(shape: ModeShape): PointMovement {
  const energies = shape.amplitudeX.map((x, cell) => x ** 2 + shape.amplitudeY[cell] ** 2);
  return cellMovement(
    shape,
    energies.reduce((best, energy, cell) => (energy > energies[best] ? cell : best), 0),
  );
}
