import type { Size } from '../engine/image/frame.ts';
import type { Mode } from '../engine/shapes/mode.ts';
import { csvText } from './csv.ts';
import { lengthUnit, type Units } from './units.ts';

/** A row for each mode and each cell that lies in the picture. Amplitudes are zero to peak. */
export function shapesCsv(modes: readonly Mode[], { width, height }: Size, units: Units): string {
  const unit = lengthUnit(units);
  const length = (px: number) => Number((px * (units.mmPerPx ?? 1)).toPrecision(4));
  const degrees = (radians: number) => Math.round((1800 * radians) / Math.PI) / 10;
  const rows = modes.flatMap(
    ({ hz, shape: { columns, cellPx, amplitudeX, phaseX, amplitudeY, phaseY } }, index) =>
      [...amplitudeX.keys()].flatMap((cell) => {
        const [x, y] = [cell % columns, Math.floor(cell / columns)].map((at) => (at + 0.5) * cellPx);
        const values = [
          length(amplitudeX[cell]),
          degrees(phaseX[cell]),
          length(amplitudeY[cell]),
          degrees(phaseY[cell]),
        ];
        return x < width && y < height ? [[index + 1, Number(hz.toPrecision(5)), x, y, ...values]] : [];
      }),
  );
  const header = [
    'Mode',
    'Frequency (Hz)',
    'x (px)',
    'y (px)',
    `x amplitude (${unit})`,
    'x phase (deg)',
    `y amplitude (${unit})`,
    'y phase (deg)',
  ];
  return csvText([header, ...rows]);
}
