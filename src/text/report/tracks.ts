// What a report says and plots of one place's track.
import { resampleEvenly, type Trajectory } from '../../engine/modal-analysis/trajectory.ts';
import type { Cell } from '../csv.ts';
import { describeFit } from '../fit.ts';
import { digits, formatHz } from '../format.ts';
import { describeGaps, type NamedMarker } from '../markers.ts';
import { html, type Markup } from '../markup.ts';
import { plotSvg } from '../plot.ts';
import type { FileSetup } from '../setup.ts';
import { amplitudeName, formatFrequency, lengthUnit, type Units } from '../units.ts';
import { formatVelocity, velocityBand } from '../velocity.ts';
import { wavePlot } from '../wave-plot.ts';

/** More cycles than this would be a smear. */
const PLOTTED_CYCLES = 12;
/** Of each curve's parameters, the first so many are findings. */
const LEADING = { line: 1, parabola: 1, sine: 3 };

type Track = Pick<NamedMarker, 'trajectory' | 'slowdown' | 'originSeconds'> & Partial<NamedMarker>;

interface Style {
  readonly units: Units;
  readonly setup: FileSetup;
}

/** Its turn if that is fitted, and else x and y. */
function wavesOf({ trajectory, slowdown, originSeconds, fit: choice, degrees }: Track, units: Units) {
  const seconds = trajectory.seconds.map((time) => time + originSeconds);
  const scaled = (axis: 'x' | 'y') =>
    [axis, trajectory[axis].map((px) => px * (units.mmPerPx ?? 1))] as const;
  const isTurn = choice?.wave === 'turn' && degrees !== undefined;
  const [unit, waves] = isTurn
    ? ['deg', [['turn', degrees] as const]]
    : [lengthUnit(units), [scaled('x'), scaled('y')]];
  const fitted = waves.find(([name]) => name === choice?.wave)?.[1];
  return {
    seconds,
    isTurn,
    unit,
    waves,
    fit: choice && fitted && describeFit(choice, seconds, slowdown, fitted, unit),
  };
}

export function fitSentence(marker: NamedMarker, units: Units): string[] {
  const { fit } = wavesOf(marker, units);
  if (!fit || !marker.fit) return [];
  const values = fit.rows
    .slice(0, LEADING[marker.fit.curve])
    .map(([name, value]) => `${name.toLowerCase()} ${value}`);
  return [`The fit to ${marker.label} (${marker.fit.wave}) gives: ${values.join(', ')}.`];
}

/** From the rows of `markerTable`, largest first. */
export function markerSentences([, ...rows]: readonly Cell[][], hz: number, units: Units): string[] {
  const sizes = rows
    .filter(([, , size]) => size !== undefined)
    .sort((a, b) => Number(b[2]) - Number(a[2]))
    .map(
      ([, name, size, , , remarks]) => `${name} ${digits(Number(size), 2)}${remarks ? ` (${remarks})` : ''}`,
    );
  const unit = `${lengthUnit(units)} ${amplitudeName(units)}`;
  return sizes.length > 0
    ? [`At ${formatFrequency(hz, units)} the markers move, in ${unit}: ${sizes.join(', ')}.`]
    : [];
}

export function velocityIn(
  { seconds, x, y }: Trajectory,
  slowdown: number,
  peaksHz: readonly number[],
  units: Units,
): string {
  const { rate, waves } = resampleEvenly(seconds, [x, y]);
  const band = velocityBand(rate * slowdown, peaksHz);
  return `${formatVelocity(waves, rate * slowdown, band, units)} from ${digits(band.low)} to ${formatHz(band.high)}`;
}

/** An oscillation at `hz` is shown for its first cycles, unless a curve is fitted to it. */
export function trackPlot(
  title: string,
  track: Track,
  hz: number | undefined,
  { units, setup }: Style,
): Markup {
  const { slowdown, fit: choice, gaps = {}, home } = track;
  const { seconds, isTurn, unit, waves, fit } = wavesOf(track, units);
  const [first, last] = [seconds[0], seconds[seconds.length - 1]];
  const end = hz && !choice ? Math.min(last, first + (PLOTTED_CYCLES * slowdown) / hz) : last;
  const yLabel = `${isTurn ? 'Turn' : home && setup.axes ? 'Position' : 'Displacement'} (${unit})`;
  const range = [choice?.start ?? first, choice?.end ?? end] as const;
  const lost = describeGaps(gaps, seconds.length);
  const plot = plotSvg(wavePlot({ title, yLabel, seconds, slowdown, range, waves }, choice, fit));
  return html`<figure>${plot}${lost && html`<figcaption>Lost in ${lost}.</figcaption>`}</figure>`;
}

export function markerPlot(
  marker: NamedMarker,
  hz: number | undefined,
  peaksHz: readonly number[],
  style: Style,
): Markup {
  const { label, tone, aloneAxis, trajectory, slowdown } = marker;
  const velocity =
    tone && !aloneAxis ? `: ${velocityIn(trajectory, slowdown, [tone.hz, ...peaksHz], style.units)}` : '';
  return trackPlot(label + velocity, marker, tone && hz, style);
}
