// The report of one clip.
import type { ModeSummary } from '../../engine/modal-analysis/finding.ts';
import { trajectoryOf } from '../../engine/modal-analysis/trajectory.ts';
import { arrowsOf } from '../../engine/shapes/marks.ts';
import { shownGain } from '../../media/output/loop-timing.ts';
import { type ModeLoop, sizeWithin } from '../../media/output/loops.ts';
import { copyOf } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';
import { digits } from '../format.ts';
import { describeAngles, isBlank, markerTable, type NamedMarker } from '../markers.ts';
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
import { loopCaption } from '../video-notes.ts';
import { method } from './method.ts';
import type { Origin } from './origin.ts';
import { reportPage, table } from './page.ts';
import { gifUrl, scene } from './pictures.ts';
import { fitSentence, markerPlot, markerSentences, trackPlot, velocityIn } from './tracks.ts';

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
  const fits = moving.flatMap((marker) => fitSentence(marker, units));
  const findings = [
    ...modes.slice(0, MOST_NAMED).map((_, at) => modeSentence(list, at, report)),
    modes.length > MOST_NAMED && `The table lists ${modes.length - MOST_NAMED} more.`,
    modes.length === 0 &&
      fits.length === 0 &&
      (describeSway(readings.vibration, units) ?? describeNoModes(readings.vibration)),
    strongest && `The overall velocity at number 1 is ${velocityIn(strongest, slowdown, peaksHz, units)}.`,
    ...(markerRows && hz ? markerSentences(markerRows, hz, units) : []),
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
${moving.map((marker) => markerPlot(marker, hz, peaksHz, report))}
${method([{ ...report, analysis, size, mmPerPx: units.mmPerPx }], [''], rpm, setup.regions.length)}`;
  return reportPage({
    setup,
    subject: `Modes of ${name}`,
    findings: findings.filter((each) => typeof each === 'string'),
    body,
  });
}
