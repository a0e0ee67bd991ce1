// A track over time as a plot, with its fit.
import { CURVE_NAMES, type DescribedFit, type FitChoice } from './fit.ts';
import type { Plot, Range } from './plot.ts';

export interface Waves {
  readonly title: string;
  /** The quantity, with its unit. */
  readonly yLabel: string;
  /** In playing time, as `range` is. */
  readonly seconds: Float64Array;
  readonly slowdown: number;
  readonly range?: Range;
  readonly waves: readonly (readonly [name: string, values: Float64Array])[];
}

export function wavePlot(
  { title, yLabel, seconds, slowdown, range, waves }: Waves,
  choice?: FitChoice,
  fit?: DescribedFit,
): Plot {
  const x = seconds.map((time) => time / slowdown);
  const fitted = choice &&
    fit && { name: `${CURVE_NAMES[choice.curve]} through ${choice.wave}`, x, y: fit.values, isFit: true };
  return {
    title,
    xLabel: 'Time (s)',
    yLabel,
    xRange: range && [range[0] / slowdown, range[1] / slowdown],
    lines: [...waves.map(([name, y]) => ({ name, x, y })), ...(fitted ? [fitted] : [])],
    notes: fit?.rows.map((row) => row.join(': ')),
  };
}
