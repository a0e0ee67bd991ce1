// What the waveform can show of a trace.
import { differentiate, localDerivative } from '../../engine/modal-analysis/kinematics.ts';
import { formatHz } from '../../text/format.ts';
import { lengthUnit, type Units } from '../../text/units.ts';
import type { Trace } from './trace.ts';

/** The first three by the order of the derivative. */
export const QUANTITIES = ['Displacement', 'Velocity', 'Acceleration', 'Turn'] as const;
export type Quantity = (typeof QUANTITIES)[number];

/** A derivative keeps all up to this many times the fastest frequency that was found. */
const CUTOFF_TIMES = 3;
/** A parabola is fitted over this share of a track that does not repeat, or of a cycle, and at most so many frames, to each side. */
const REACH = { ofTrack: 0.02, ofCycle: 1 / 12, most: 25 };

export interface Shown {
  readonly unit: string;
  readonly waves: readonly (readonly [name: string, values: Float64Array])[];
  /** How it was smoothed. */
  readonly method?: string;
}

function derivativeOf({ seconds, slowdown, even, waves, peaksHz, marker }: Trace, order: 1 | 2) {
  const cycle = marker?.tone && even.rate / marker.tone.hz;
  // A spectrum rings beside a gap and at the ends of a throw, and a parabola cannot follow a fast tone.
  const isLocal = marker
    ? !cycle || (Object.keys(marker.gaps).length > 0 && REACH.ofCycle * cycle >= 2)
    : peaksHz.length === 0;
  if (isLocal) {
    const reach = Math.max(
      2,
      Math.min(REACH.most, Math.round(cycle ? REACH.ofCycle * cycle : REACH.ofTrack * seconds.length)),
    );
    const times = seconds.map((time) => time / slowdown);
    return {
      method: `smoothed by a parabola through ${2 * reach + 1} frames`,
      values: waves.map((wave) => localDerivative(times, wave, order, reach)),
    };
  }
  const cutoffHz = Math.min(even.rate / 2, CUTOFF_TIMES * Math.max(...peaksHz));
  const sampleAt = (time: number) => Math.round(((time - seconds[0]) * even.rate) / slowdown);
  return {
    method: `low-pass filtered at ${formatHz(cutoffHz)}`,
    values: even.waves
      .map((wave) => differentiate(wave, order, cutoffHz / even.rate))
      .map((wave) =>
        seconds.map(
          (time, at) => even.rate ** order * wave[wave.length === seconds.length ? at : sampleAt(time)],
        ),
      ),
  };
}

export function quantityOf(trace: Trace, quantity: Quantity, units: Units): Shown {
  if (trace.unit !== 'px') return { unit: trace.unit, waves: [['', trace.waves[0]]] };
  if (quantity === 'Turn' && trace.marker) return { unit: 'deg', waves: [['turn', trace.marker.degrees]] };
  const order = QUANTITIES.indexOf(quantity);
  const { values, method } =
    order === 1 || order === 2 ? derivativeOf(trace, order) : { values: trace.waves, method: undefined };
  return {
    unit: lengthUnit(units) + ['', '/s', '/s²'][order],
    waves: values.map((wave, at) => ['xy'[at], wave.map((px) => px * (units.mmPerPx ?? 1))]),
    method,
  };
}
