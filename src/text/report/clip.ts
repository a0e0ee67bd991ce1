// The report: one HTML file that needs nothing else, and prints.
import { encode } from 'fast-png';
import type { Size } from '../../engine/image/frame.ts';
import { arrowsOf, colorMapOf } from '../../engine/shapes/marks.ts';
import type { Mode } from '../../engine/shapes/mode.ts';
import { strongestMovement } from '../../engine/shapes/point.ts';
import type { Spectrum } from '../../engine/signal/periodogram.ts';
import { copyOf, type Picture } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';
import { digits, formatHz } from '../format.ts';
import { describeArtifacts, type ModeListing, modeTable } from '../mode-table.ts';
import type { Units } from '../units.ts';

export interface ReportFindings extends ModeListing {
  readonly modes: readonly Mode[];
  readonly spectrum: Spectrum | undefined;
  readonly size: Size;
  readonly fps: number;
  readonly frameCount: number;
}

export interface ReportParts {
  readonly title: string;
  readonly findings: ReportFindings;
  readonly units: Units;
  /** The mean picture. Undefined if there is no mode. */
  readonly picture: Picture | undefined;
  readonly reshaper: Reshaper;
}

const LONGEST_SIDE = 1000;

class Markup {
  constructor(readonly text: string) {}
}

/** Every value is escaped, unless this function made it. */
function html(strings: TemplateStringsArray, ...values: (string | number | Markup | Markup[])[]): Markup {
  const write = (value: string | number | Markup) =>
    value instanceof Markup
      ? value.text
      : String(value).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
  return new Markup(
    String.raw({ raw: strings }, ...values.map((value) => [value].flat().map(write).join(''))),
  );
}

const STYLE = html`body{font:14px/1.45 system-ui,sans-serif;color:#1b2026;max-width:860px;margin:32px auto;padding:0 16px}
h1{font-size:24px;overflow-wrap:anywhere}h2{font-size:16px;margin-top:28px;break-after:avoid}
table{border-collapse:collapse;width:100%}td,th{text-align:left;padding:4px 14px 4px 0;border-bottom:1px solid #ddd}
.pair{display:grid;grid-template-columns:1fr 1fr;gap:16px;align-items:start}figure{margin:0}figure,tr,svg{break-inside:avoid}
.scene{max-height:340px}svg{width:100%;font-size:12px}p{color:#585f68}`;

/** On a logarithmic scale of three decades, where a weak mode shows beside a strong one. */
function spectrumChart({ amplitudes, binHz }: Spectrum, { modes, fps }: ReportFindings): Markup {
  const top = amplitudes.reduce((a, b) => Math.max(a, b), 1e-12);
  const x = (hz: number) => (20 + (1640 * hz) / fps).toFixed(1);
  const y = (amplitude: number) => 30 + 50 * Math.min(3, Math.log10(top / amplitude));
  const points = Array.from(amplitudes, (amplitude, bin) => `${x(bin * binHz)},${y(amplitude).toFixed(1)}`);
  const ticks = [0, 1, 2, 3, 4, 5].map(
    (tick) => html`<text x="${x((tick * fps) / 10)}" y="198">${digits((tick * fps) / 10)}</text>`,
  );
  const marks = modes.map(
    ({ hz }, at) =>
      html`<text x="${x(hz)}" y="${y(amplitudes[Math.round(hz / binHz)] ?? top) - 10}">${at + 1}</text>`,
  );
  return html`<svg viewBox="0 0 860 205" text-anchor="middle" role="img" aria-label="Spectrum"><path d="M20 30H840M20 80H840M20 130H840M20 180H840" stroke="#ddd"/>
<polyline points="${points.join(' ')}" fill="none" stroke="#a34d00"/>${ticks}${marks}</svg>`;
}

function pngUrl(data: Uint8ClampedArray, { width, height }: Size): string {
  const bytes = encode({ width, height, data, channels: 4 });
  return `data:image/png;base64,${btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))}`;
}

function meanPicture(picture: Picture, { width, height }: Size, reshaper: Reshaper): Markup {
  let small = copyOf(picture);
  while (Math.max(small.width, small.height) > LONGEST_SIDE) small = reshaper.halve(small);
  return html`<svg class="scene" viewBox="0 0 ${width} ${height}" role="img" aria-label="The clip’s mean picture"><image id="picture" width="${width}" height="${height}" href="${pngUrl(reshaper.toRgba(small), small)}"/></svg>`;
}

function shapeFigure(mode: Mode, index: number, size: Size): Markup {
  const { columns, rows, cellPx } = mode.shape;
  const { path, strokes } = arrowsOf(mode, size, -strongestMovement(mode.shape).phase);
  return html`<figure><svg class="scene" viewBox="0 0 ${size.width} ${size.height}" role="img" aria-label="Shape of mode ${index + 1}"><svg width="${size.width}" height="${size.height}" style="width:${size.width}px"><use href="#picture"/>
<image width="${columns * cellPx}" height="${rows * cellPx}" href="${pngUrl(colorMapOf(mode), { width: columns, height: rows })}"/>
${strokes.map(({ color, width }) => html`<path d="${path}" fill="none" stroke="${color}" stroke-width="${width}" stroke-linecap="round"/>`)}</svg></svg><figcaption>${index + 1}: ${formatHz(mode.hz)}</figcaption></figure>`;
}

export function modeReport({ title, findings, units, picture, reshaper }: ReportParts): string {
  const { size, fps, frameCount, modes, spectrum } = findings;
  const { mmPerPx } = units;
  const facts = [
    ['Picture', `${size.width}×${size.height}`],
    ['Frame rate', `${digits(fps, 5)} fps`],
    ['Length', `${frameCount} frames, ${digits(frameCount / fps)} s`],
    ['Highest frequency seen', formatHz(fps / 2)],
    ['Scale', mmPerPx ? `${digits(mmPerPx)} mm a pixel` : 'none'],
    ['Report made', new Date().toLocaleString()],
  ];
  const [header, ...rows] = modeTable(findings, units).map((row) => row.map((cell) => cell ?? ''));
  return html`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Modes of ${title}</title><style>${STYLE}</style><h1>Modes of ${title}</h1>
<div class="pair">${picture ? meanPicture(picture, size, reshaper) : ''}<table>${facts.map(([name, value]) => html`<tr><th>${name}<td>${value}`)}</table></div>
<h2>Spectrum</h2>${spectrum ? spectrumChart(spectrum, findings) : ''}<p>Movement by frequency in Hz, RMS over the whole picture. Each line is a tenth of the one above. ${describeArtifacts(findings)}</p>
<h2>Modes</h2><table><tr><th>Mode${header.map((cell) => html`<th>${cell}`)}${rows.map((row, at) => html`<tr><td>${at + 1}${row.map((cell) => html`<td>${cell}`)}`)}</table>
<p>Amplitudes are for the place where the picture moves most. A movement faster than ${formatHz(fps / 2)} appears as a slower one.</p>
<h2>Shapes</h2><p>Orange moves with the strongest place, and blue against it.</p>
<div class="pair">${modes.map((mode, at) => shapeFigure(mode, at, size))}</div>
<p>Made with Eulerscope.</p></html>`.text;
}
