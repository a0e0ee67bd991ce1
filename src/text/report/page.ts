// What every report is made of: one HTML file that needs nothing else, and prints.
import { version } from '../../../package.json';
import type { Cell } from '../csv.ts';
import { cellText } from '../format.ts';
import { html, type Markup } from '../markup.ts';
import type { FileSetup } from '../setup.ts';

const STYLE = html`body{font:14px/1.45 system-ui,sans-serif;color:#1b2026;background:#fff;max-width:860px;margin:32px auto;padding:0 16px}
h1{font-size:24px;margin-bottom:2px}h1,td,li,.notes{overflow-wrap:anywhere}h2{font-size:16px;margin:26px 0 8px;break-after:avoid}
table{border-collapse:collapse;width:100%;font-size:13px}td,th{text-align:left;vertical-align:top;padding:4px 12px 4px 0;border-bottom:1px solid #ddd}
td:not(:last-child),th{overflow-wrap:normal}.data td:not(:last-child){white-space:nowrap}li{margin:4px 0}h2+p{break-after:avoid}
.notes{white-space:pre-wrap;border-left:3px solid #b35400;padding:2px 12px}.small,figcaption{color:#585f68;font-size:12.5px}
.loops{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,280px),1fr));gap:14px}figure{margin:0 0 10px}figure,tr,svg,section{break-inside:avoid}
svg.plot,svg.scene,img{display:block;width:100%;height:auto}svg.scene{max-height:400px}.loops svg.scene{max-height:250px}
@media screen{.arrows{display:none}figure:hover .arrows{display:inline}}@media print{body{margin:0;padding:0;font-size:12.5px}table{font-size:11.5px}}`;

/** The header comes first. */
export const table = ([header, ...rows]: readonly (readonly Cell[])[], kind = 'data'): Markup =>
  html`<table class="${kind}"><thead><tr>${header.map((cell) => html`<th>${cellText(cell)}`)}<tbody>${rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cellText(cell)}`)}`)}</table>`;

export interface ReportPage {
  readonly setup: Pick<FileSetup, 'title' | 'notes'>;
  /** The title, where the user gave none. */
  readonly subject: string;
  readonly findings: readonly string[];
  readonly body: Markup;
}

export function reportPage({ setup, subject, findings, body }: ReportPage): string {
  const title = setup.title?.trim() || subject;
  const date = new Date().toLocaleDateString('en-US', { dateStyle: 'long' });
  return html`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${title}</title><style>${STYLE}</style><h1>${title}</h1><p class="small">${title !== subject && `${subject}. `}${date}</p>
${setup.notes?.trim() && html`<p class="notes">${setup.notes.trim()}</p>`}
<h2>Findings</h2><ul>${findings.map((finding) => html`<li>${finding}`)}</ul>
${body}
<p class="small">Measured from video with Eulerscope ${version}. Only movement across the picture is seen. This report grades nothing and diagnoses nothing.</p></html>`
    .text;
}
