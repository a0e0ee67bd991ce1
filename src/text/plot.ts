// A plot with labeled axes, as SVG that needs nothing else: for a report, or to save as a picture.
import { digits } from './format.ts';
import { html, type Markup } from './markup.ts';

export type Range = readonly [from: number, to: number];

export interface PlotLine {
  readonly name: string;
  readonly x: ArrayLike<number>;
  /** NaN is a gap. */
  readonly y: ArrayLike<number>;
  readonly isFit?: boolean;
}

export interface Plot {
  readonly title: string;
  /** Each names its quantity and its unit. */
  readonly xLabel: string;
  readonly yLabel: string;
  readonly xRange?: Range;
  readonly yRange?: Range;
  /** It needs a `yRange`. */
  readonly isLogarithmic?: boolean;
  readonly lines: readonly PlotLine[];
  readonly labels?: readonly { readonly x: number; readonly y: number; readonly text: string }[];
  /** The address of a picture that fills the plotting area. */
  readonly underlay?: string;
  /** Written under the plot. */
  readonly notes?: readonly string[];
}

export const PLOT_WIDTH = 860;
const AREA = { left: 72, top: 34, width: 772, height: 190 };
const [NOTE_HEIGHT, NOTES_ACROSS] = [17, 3];
/** Told apart by the color-blind too (Okabe and Ito). */
const COLORS = ['#b35400', '#0072b2', '#009e73', '#cc79a7', '#56b4e9', '#e69f00', '#666', '#7a3e9d'];
/** A line of no more points shows each of them. */
export const MOST_DOTS = 80;

/** Multiples of 1, 2 or 5 times a power of ten. */
function ticksOf([from, to]: Range, most: number): number[] {
  const power = 10 ** Math.floor(Math.log10((to - from) / most));
  const step = power * ([1, 2, 5].find((each) => (to - from) / (each * power) <= most) ?? 10);
  const first = Math.ceil(from / step - 1e-9);
  return Array.from(
    { length: Math.floor(to / step + 1e-9) - first + 1 },
    (_, at) => (first + at) * step || 0,
  );
}

function boundsOf(values: readonly number[], room: number): Range {
  const [least, most] = [Math.min, Math.max].map((pick) =>
    values.reduce((a, b) => pick(a, b), values[0] ?? 0),
  );
  return most > least
    ? [least - room * (most - least), most + room * (most - least)]
    : [least - 1, least + 1];
}

/** Of the points within half a pixel across, the highest and the lowest are kept. */
function pathOf(points: readonly (readonly [x: number, y: number])[]): string {
  const runs: { x: number; ys: number[]; isNew: boolean }[] = [];
  for (const [at, [x, y]] of points.entries()) {
    const [last, isNew] = [runs.at(-1), !Number.isFinite(points[at - 1]?.[1])];
    if (!Number.isFinite(y)) continue;
    if (last && !isNew && x - last.x < 0.5) last.ys = [Math.min(y, ...last.ys), Math.max(y, ...last.ys)];
    else runs.push({ x, ys: [y], isNew });
  }
  return runs
    .map(
      ({ x, ys, isNew }) => (isNew ? 'M' : 'L') + ys.map((y) => `${x.toFixed(1)} ${y.toFixed(1)}`).join(' '),
    )
    .join('');
}

export function plotSvg(plot: Plot): Markup {
  const { title, xLabel, yLabel, isLogarithmic, underlay, labels = [], notes = [] } = plot;
  const { left, top, width, height } = AREA;
  const xRange =
    plot.xRange ??
    boundsOf(
      plot.lines.flatMap(({ x }) => Array.from(x)),
      0,
    );
  const lines = plot.lines
    .map((line, at) => ({
      ...line,
      color: line.isFit ? '#111' : COLORS[at % COLORS.length],
      points: Array.from(line.x, (x, index) => [x, line.y[index]] as const).filter(
        ([x]) => x >= xRange[0] && x <= xRange[1],
      ),
    }))
    .filter(({ points }) => points.some(([, y]) => Number.isFinite(y)));
  const yRange =
    plot.yRange ??
    boundsOf(
      lines.flatMap(({ points }) => points.map(([, y]) => y).filter(Number.isFinite)),
      0.06,
    );
  const scale = isLogarithmic ? Math.log10 : (value: number) => value;
  const [low, high] = yRange.map(scale);
  const across = (x: number) => left + (width * (x - xRange[0])) / (xRange[1] - xRange[0]);
  const down = (y: number) => top + height * Math.max(0, Math.min(1, (high - scale(y)) / (high - low)));
  const yTicks = isLogarithmic
    ? ticksOf([low, high], Math.ceil(high - low))
        .filter(Number.isInteger)
        .map((power) => 10 ** power)
    : ticksOf(yRange, 6);
  const [bottom, right] = [top + height, left + width];
  const total = bottom + 46 + NOTE_HEIGHT * Math.ceil(notes.length / NOTES_ACROSS);
  const drawn = lines.map(({ points, color, isFit }) => {
    const placed = points.map(([x, y]) => [across(x), down(y)] as const);
    const dots = isFit || placed.length > MOST_DOTS ? [] : placed.filter(([, y]) => Number.isFinite(y));
    return html`<path d="${pathOf(placed)}" fill="none" stroke="${color}" stroke-width="1.2" stroke-linejoin="round" stroke-dasharray="${isFit ? '5 3' : 'none'}"/>${dots.map(([x, y]) => html`<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="2.5" fill="${color}"/>`)}`;
  });
  const key =
    lines.length > 1 &&
    lines.map(
      ({ name, color, isFit }) => html`<tspan fill="${color}">\u2003${isFit ? '- -' : '—'} ${name}</tspan>`,
    );
  return html`<svg xmlns="http://www.w3.org/2000/svg" class="plot" viewBox="0 0 ${PLOT_WIDTH} ${total}" width="${PLOT_WIDTH}" height="${total}" font-family="system-ui, sans-serif" font-size="12" fill="#1b2026" role="img" aria-label="${title}">
<rect width="100%" height="100%" fill="#fff"/><text x="${left}" y="20" font-size="14" font-weight="600">${title}</text><text x="${right}" y="20" text-anchor="end">${key}</text>
${yTicks.map((y) => html`<path d="M${left} ${down(y).toFixed(1)}H${right}" stroke="#e3e3e3"/><text x="${left - 6}" y="${(down(y) + 4).toFixed(1)}" text-anchor="end">${digits(y, 6)}</text>`)}
${ticksOf(xRange, 10).map((x) => html`<path d="M${across(x).toFixed(1)} ${top}V${bottom + 4}" stroke="#e3e3e3"/><text x="${across(x).toFixed(1)}" y="${bottom + 17}" text-anchor="middle">${digits(x, 6)}</text>`)}
${underlay && html`<image x="${left}" y="${top}" width="${width}" height="${height}" preserveAspectRatio="none" href="${underlay}"/>`}
<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="none" stroke="#888"/>${drawn}
${labels.map(({ x, y, text }) => html`<text x="${across(x).toFixed(1)}" y="${Math.max(top + 12, down(y) - 6).toFixed(1)}" text-anchor="middle" font-weight="600">${text}</text>`)}
<text x="${left + width / 2}" y="${bottom + 35}" text-anchor="middle">${xLabel}</text><text transform="translate(14 ${top + height / 2}) rotate(-90)" text-anchor="middle">${yLabel}</text>
${notes.map((note, at) => html`<text x="${left + (width * (at % NOTES_ACROSS)) / NOTES_ACROSS}" y="${bottom + 56 + NOTE_HEIGHT * Math.floor(at / NOTES_ACROSS)}" font-size="11.5">${note}</text>`)}</svg>`;
}
