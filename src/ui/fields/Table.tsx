import type { Cell } from '../../text/csv.ts';
import { cellText } from '../../text/format.ts';

interface TableProps {
  label: string;
  /** The header comes first. */
  rows: readonly (readonly Cell[])[];
  /** With `onChoose`, each row's first cell is a button. */
  chosen?: number;
  onChoose?(row: number): void;
}

export function Table({ label, rows: [header, ...rows], chosen, onChoose }: TableProps) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a wide table scrolls, by the keyboard too
    <section className="table" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {header.map((cell) => (
              <th key={cell}>{cell}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={row[0]}>
              {row.map((cell, at) => (
                <td key={header[at]}>
                  {onChoose && at === 0 ? (
                    <button
                      type="button"
                      className="offer"
                      aria-label={`Show number ${cell}`}
                      aria-pressed={index === chosen}
                      onClick={() => onChoose(index)}
                    >
                      {cell}
                    </button>
                  ) : (
                    cellText(cell)
                  )}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

export function Figures({ rows }: { rows: readonly (readonly string[])[] }) {
  return (
    <dl className="pairs">
      {rows.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
