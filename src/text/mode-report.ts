// The report: one HTML file that needs nothing else, and prints.
import type { ModeList } from '../pipeline/modes/messages.ts';
import { digits, formatHz } from './format.ts';
import { describeArtifacts, modeTable } from './mode-table.ts';

export interface ReportParts {
  readonly title: string;
  readonly list: ModeList;
  readonly mmPerPx: number | undefined;
  /** Data URLs: the mean picture, then each shape. */
  readonly pictures: readonly string[];
}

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
img{max-width:100%;max-height:340px}svg{width:100%;font-size:12px}p{color:#585f68}`;

/** On a logarithmic scale of three decades, where a weak mode shows beside a strong one. */
function spectrumChart({ spectrum: { amplitudes, binHz }, modes, fps }: ModeList): Markup {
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

export function modeReport({ title, list, mmPerPx, pictures }: ReportParts): string {
  const { size, scale, fps, frameCount, modes } = list;
  const facts = [
    ['Picture', `${size.width}×${size.height}${scale > 1 ? `, reduced by ${scale}` : ''}`],
    ['Frame rate', `${digits(fps, 5)} fps`],
    ['Length', `${frameCount} frames, ${digits(frameCount / fps)} s`],
    ['Highest frequency seen', formatHz(fps / 2)],
    ['Scale', mmPerPx ? `${digits(mmPerPx)} mm a pixel` : 'none'],
    ['Report made', new Date().toLocaleString()],
  ];
  const [header, ...rows] = modeTable(list, mmPerPx);
  return html`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Modes of ${title}</title><style>${STYLE}</style><h1>Modes of ${title}</h1>
<div class="pair"><img src="${pictures[0]}" alt="The clip’s mean picture"><table>${facts.map(([name, value]) => html`<tr><th>${name}<td>${value}`)}</table></div>
<h2>Spectrum</h2>${spectrumChart(list)}<p>Movement by frequency in Hz. Each line is a tenth of the one above. ${describeArtifacts(list)}</p>
<h2>Modes</h2><table><tr><th>Mode${header.map((cell) => html`<th>${cell}`)}${rows.map((row, at) => html`<tr><td>${at + 1}${row.map((cell) => html`<td>${cell}`)}`)}</table>
<p>Amplitudes are zero to peak, where the picture moves most. A movement faster than ${formatHz(fps / 2)} appears as a slower one.</p>
<h2>Shapes</h2><p>Orange moves with the strongest place, and blue against it.</p>
<div class="pair">${modes.map(({ hz }, at) => html`<figure><img src="${pictures[at + 1]}" alt="Shape of mode ${at + 1}"><figcaption>${at + 1}: ${formatHz(hz)}</figcaption></figure>`)}</div>
<p>Made with Eulerscope.</p></html>`.text;
}
