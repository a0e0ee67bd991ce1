// The report of one clip.
import type { ModeSummary } from '../../engine/modal-analysis/finding.ts';
import { resampleEvenly, type Trajectory, trajectoryOf } from '../../engine/modal-analysis/trajectory.ts';
import { arrowsOf } from '../../engine/shapes/marks.ts';
import { shownGain } from '../../media/output/loop-timing.ts';
import { type ModeLoop, sizeWithin } from '../../media/output/loops.ts';
import { copyOf } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';
import { describeFit } from '../fit.ts';
import { digits, formatHz } from '../format.ts';
import { describeAngles, describeGaps, isBlank, markerTable, type NamedMarker } from '../markers.ts';
import { html, type Markup } from '../markup.ts';
import {
  describeNoModes,
  describePlace,
  describeSway,
  type ModeListing,
  orderOf,
  remarksInList,
} from '../mode-table.ts';
import { plotSvg } from '../plot.ts';
import type { FileSetup } from '../setup.ts';
import { spectrumPlot } from '../spectrum-plot.ts';
import { formatAmplitude, formatFrequency, lengthUnit, type Units } from '../units.ts';
import { formatVelocity, velocityBand } from '../velocity.ts';
import { loopCaption } from '../video-notes.ts';
import { wavePlot } from '../wave-plot.ts';
import { method } from './method.ts';
import type { Origin } from './origin.ts';
import { reportPage, table } from './page.ts';
import { gifUrl, scene } from './pictures.ts';

export interface ClipReport extends Origin, Pick<ModeListing, 'fitsHz'> {
  readonly setup: FileSetup;
  readonly units: Units;
  readonly markers: readonly NamedMarker[];
  /** The frequency of the markers' table. Left out, the first mode's. */
  readonly hz?: number;
}

export interface ListedModes extends ModeListing {
  /** For each, its index in the analysis. */
  readonly indexes: readonly number[];
  /** The source's pixels to one that was analyzed. */
  readonly scale: number;
}

const LOOP_SIDE = 420;
/** More cycles than this would be a smear. */
const PLOTTED_CYCLES = 12;
const MOST_NAMED = 3;

/** The RMS velocity of a sine: ω·A/√2. */
const velocityOf = ({ hz, trueHz = hz, amplitudePx }: ModeSummary, units: Units) =>
  `${digits(Math.SQRT2 * Math.PI * trueHz * amplitudePx * (units.mmPerPx ?? 1), 2)} ${lengthUnit(units)}/s`;

function modeSentence(list: ListedModes, at: number, { units, setup: { rpm } }: ClipReport): string {
  const mode = list.modes[at];
  const order = rpm ? `, which is ${orderOf(mode, rpm).toFixed(2)} times the running speed` : '';
  const remarks = remarksInList(list, at, units).join('; ');
  return `${at === 0 ? 'The leading movement' : 'Another'}${mode.doubts.length > 0 ? ', which is in doubt,' : ''} is at ${formatFrequency(mode.hz, units)}${order}. It reaches ${formatAmplitude(mode.amplitudePx, units)} (number ${at + 1} in the picture, ${describePlace(mode.region)}).${remarks && ` Remarks: ${remarks}.`}`;
}

function markerSentences(rows: ReturnType<typeof markerTable>, hz: number, { units }: ClipReport): string[] {
  const [[, , unit], ...all] = rows;
  const sorted = all.filter(([, , size]) => size !== undefined).sort((a, b) => Number(b[2]) - Number(a[2]));
  const sizes = sorted.map(
    ([, name, size, , , remarks]) => `${name} ${digits(Number(size), 2)}${remarks ? ` (${remarks})` : ''}`,
  );
  const inUnit = /\((.*)\)/.exec(String(unit))?.[1];
  return sizes.length > 0
    ? [`At ${formatFrequency(hz, units)} the markers move, in ${inUnit}: ${sizes.join(', ')}.`]
    : [];
}

function velocityIn(
  { seconds, x, y }: Trajectory,
  slowdown: number,
  peaksHz: readonly number[],
  units: Units,
): string {
  const { rate, waves } = resampleEvenly(seconds, [x, y]);
  const band = velocityBand(rate * slowdown, peaksHz);
  return `${formatVelocity(waves, rate * slowdown, band, units)} from ${digits(band.low)} to ${formatHz(band.high)}`;
}

/** An oscillation is shown for its first cycles, unless a curve is fitted to it. */
function trackPlot(
  title: string,
  track: Pick<NamedMarker, 'trajectory' | 'slowdown' | 'originSeconds' | 'fit'> & Partial<NamedMarker>,
  hz: number | undefined,
  { units, setup }: ClipReport,
): Markup {
  const { trajectory, slowdown, originSeconds, fit: choice, degrees, gaps = {} } = track;
  const seconds = trajectory.seconds.map((time) => time + originSeconds);
  const isTurn = choice?.wave === 'turn' && degrees !== undefined;
  const waves = isTurn
    ? [['turn', degrees] as const]
    : (['x', 'y'] as const).map(
        (axis) => [axis, trajectory[axis].map((px) => px * (units.mmPerPx ?? 1))] as const,
      );
  const unit = isTurn ? 'deg' : lengthUnit(units);
  const fitted = waves.find(([name]) => name === choice?.wave)?.[1];
  const fit = choice && fitted && describeFit(choice, seconds, slowdown, fitted, unit);
  const [first, last] = [seconds[0], seconds[seconds.length - 1]];
  const end = hz && !choice ? Math.min(last, first + (PLOTTED_CYCLES * slowdown) / hz) : last;
  const quantity = isTurn ? 'Turn' : track.home && setup.axes ? 'Position' : 'Displacement';
  const plot = wavePlot(
    {
      title,
      yLabel: `${quantity} (${unit})`,
      seconds,
      slowdown,
      range: [choice?.start ?? first, choice?.end ?? end],
      waves,
    },
    choice,
    fit,
  );
  const lost = describeGaps(gaps, seconds.length);
  return html`<figure>${plotSvg(plot)}${lost && html`<figcaption>Lost in ${lost}.</figcaption>`}</figure>`;
}

function loopFigure(loop: ModeLoop, reshaper: Reshaper, index: number, number: number): Markup {
  const { picture, modes, dense } = loop.examined;
  const mode = modes[index];
  const gain = shownGain(mode.amplitudePx, picture, 1.5);
  const size = sizeWithin(picture, 0, LOOP_SIDE);
  const href = gifUrl(reshaper, (turn) =>
    reshaper.resize(copyOf(loop.draw(index, gain, loop.radiansAt(index, turn))), size),
  );
  const { path, strokes } = arrowsOf(mode, picture, loop.radiansAt(index, 0));
  return html`<figure><svg class="scene" viewBox="0 0 ${picture.width} ${picture.height}" role="img" aria-label="Shape of mode ${number}"><image width="${picture.width}" height="${picture.height}" preserveAspectRatio="none" href="${href}"/>
${strokes.map(({ color, width }) => html`<path class="arrows" d="${path}" fill="none" stroke="${color}" stroke-width="${width}" stroke-linecap="round"/>`)}</svg>
<figcaption><b>${number}</b>  ${loopCaption(mode.hz, dense?.filmed[index] ? undefined : gain)}</figcaption></figure>`;
}

export function clipReport(
  loop: ModeLoop,
  reshaper: Reshaper,
  list: ListedModes,
  report: ClipReport,
): string {
  const { analysis, picture } = loop.examined;
  const { name, setup, units, markers } = report;
  const { modes, indexes, scale } = list;
  const { slowdown, movement, readings, firstUs, isLive } = analysis;
  const { rpm } = setup;
  const peaksHz = modes.map(({ hz }) => hz);
  const moving = markers.filter((marker) => !marker.isReference && !isBlank(marker));
  const hz = report.hz ?? peaksHz[0] ?? moving.find(({ tone }) => tone)?.tone?.hz;
  const markerRows = hz && moving.length > 0 ? markerTable(markers, hz, units) : undefined;
  const path = movement?.modes[indexes[0]]?.path;
  const strongest =
    path && trajectoryOf([{ ...path, x: path.x.map((px) => scale * px), y: path.y.map((px) => scale * px) }]);
  const fits = moving.flatMap(({ label, fit, trajectory, degrees, originSeconds }) => {
    const wave =
      fit?.wave === 'turn' ? degrees : fit && trajectory[fit.wave].map((px) => px * (units.mmPerPx ?? 1));
    const found =
      fit &&
      wave &&
      describeFit(
        fit,
        trajectory.seconds.map((time) => time + originSeconds),
        slowdown,
        wave,
        fit.wave === 'turn' ? 'deg' : lengthUnit(units),
      );
    return found
      ? `The fit to ${label} (${fit.wave}) gives: ${found.rows
          .slice(0, -3)
          .slice(0, 3)
          .map(([what, value]) => `${what.toLowerCase()} ${value}`)
          .join(', ')}.`
      : [];
  });
  const findings = [
    ...modes.slice(0, MOST_NAMED).map((_, at) => modeSentence(list, at, report)),
    modes.length > MOST_NAMED && `The table lists ${modes.length - MOST_NAMED} more.`,
    modes.length === 0 &&
      fits.length === 0 &&
      (describeSway(readings.vibration, units) ?? describeNoModes(readings.vibration)),
    strongest && `The overall velocity at number 1 is ${velocityIn(strongest, slowdown, peaksHz, units)}.`,
    ...(markerRows && hz ? markerSentences(markerRows, hz, report) : []),
    ...fits,
  ];
  const modeRows = [
    [
      'No.',
      'Frequency',
      ...(rpm ? ['Order'] : []),
      'Amplitude',
      'Velocity (RMS)',
      'Confidence',
      'Place and remarks',
    ],
    ...modes.map((mode, at) => [
      at + 1,
      formatFrequency(mode.hz, units),
      ...(rpm ? [`${orderOf(mode, rpm)}×`] : []),
      formatAmplitude(mode.amplitudePx, units),
      velocityOf(mode, units),
      `${Math.round(100 * mode.confidence)}%`,
      [describePlace(mode.region), ...remarksInList(list, at, units)].join('; '),
    ]),
  ];
  const spectrum = movement && {
    ...movement.spectrum,
    amplitudes: movement.spectrum.amplitudes.map((px) => scale * px),
  };
  const size = { width: scale * picture.width, height: scale * picture.height };
  const body = html`${scene(
    reshaper,
    picture,
    modes.map(({ region }) => region),
    markers,
  )}
${
  modes.length > 0 &&
  html`<h2>Frequencies</h2>${table(modeRows)}<p class="small">Each amplitude is at that frequency’s strongest place.</p>
<h2>Shapes</h2><p class="small">Each picture moves at one frequency alone, magnified and slowed. In print, or under the pointer, arrows show which way each part goes.</p>
<div class="loops">${indexes.map((index, at) => loopFigure(loop, reshaper, index, at + 1))}</div>`
}
${markerRows && hz && html`<section><h2>Markers at ${formatFrequency(hz, units)}</h2>${table(markerRows)}<p class="small">${describeAngles(setup.isYUp)}</p></section>`}
<h2>Plots</h2>${spectrum && modes.length > 0 && html`<figure>${plotSvg(spectrumPlot([['Spectrum', spectrum]], peaksHz, units))}</figure>`}
${strongest && trackPlot('Number 1, at its strongest place', { trajectory: strongest, slowdown, originSeconds: isLive ? 0 : firstUs / 1e6 }, modes[0].kind === 'steady' ? peaksHz[0] : undefined, report)}
${moving.map((marker) => {
  const velocity =
    marker.tone &&
    !marker.aloneAxis &&
    `: ${velocityIn(marker.trajectory, slowdown, [marker.tone.hz, ...peaksHz], units)}`;
  return trackPlot(`${marker.label}${velocity || ''}`, marker, marker.tone && hz, report);
})}
${method([{ ...report, analysis, size, mmPerPx: units.mmPerPx }], [''], rpm, setup.regions.length)}`;
  return reportPage({
    setup,
    subject: `Modes of ${name}`,
    findings: findings.filter((each) => typeof each === 'string'),
    body,
  });
}
