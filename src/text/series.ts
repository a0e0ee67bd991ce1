import type { Series } from '../engine/meters/reading.ts';
import type { Cell } from './csv.ts';

const rounded = (value: number, places: number) => Number(value.toFixed(places));

/** One row for each rate and each beat, in the order of time. The header comes first. */
export function seriesTable({ pulse, breathing, beats }: Series): Cell[][] {
  const rates = Object.entries({ pulse, breathing }).flatMap(([kind, own]) =>
    own.map(({ seconds, hz, confidence }): Cell[] => [
      rounded(seconds, 3),
      kind,
      rounded(60 * hz, 1),
      rounded(confidence, 2),
    ]),
  );
  const rows = [
    ...rates,
    ...beats.map((seconds): Cell[] => [rounded(seconds, 3), 'beat', undefined, undefined]),
  ];
  return [
    ['Time (s)', 'Kind', 'Rate (a minute)', 'Confidence'],
    ...rows.sort((a, b) => Number(a[0]) - Number(b[0])),
  ];
}
