// Tables as CSV that a spreadsheet reads rightly.

/** NaN and undefined are empty cells. */
export type Cell = string | number | undefined;

export interface Column {
  readonly header: string;
  readonly values: ArrayLike<number>;
}

/** Without it, Excel reads UTF-8 in the local code page. */
const BYTE_ORDER_MARK = '\uFEFF';

function write(cell: Cell): string {
  if (typeof cell !== 'string')
    return cell === undefined || Number.isNaN(cell) ? '' : String(Number(cell.toPrecision(9)));
  // Text such as a file's name must never be taken for a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvText = (rows: readonly (readonly Cell[])[]): string =>
  rows.map((row) => `${row.map(write).join(',')}\r\n`).join('');

/** For a file. Programs that read plain ASCII are spared the mark. */
export const csvFile = (text: string): string => (/[^\0-\x7f]/.test(text) ? BYTE_ORDER_MARK + text : text);

export function columnsCsv(columns: readonly Column[]): string {
  const length = Math.max(...columns.map(({ values }) => values.length));
  const rows = Array.from({ length }, (_, row) => columns.map(({ values }) => values[row]));
  return csvText([columns.map(({ header }) => header), ...rows]);
}
