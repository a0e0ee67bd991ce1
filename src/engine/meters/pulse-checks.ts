// Evidence that a rhythm in the skin's color is blood, and not light or movement.

import type { Grid } from '../movement/grid.ts';
import { displacement } from '../movement/grid.ts';
import type { Series } from '../signal/series.ts';
import type { Phasor } from '../signal/tone.ts';
import { along, size, toneFitter } from '../signal/tone.ts';
import { blend, type CellColor, type Patch, type Rgb, weigh } from '../skin/color.ts';

/** Blood changes green by this share of its level, and red by at most this share of that. */
const GREEN_CHANGE = [0.0001, 0.03];
const MOST_RED = 0.82;
const MOST_BLUE = 1.3;
/** Of the rhythm in the skin: what the surroundings may share, and what movement may explain. */
const MOST_ELSEWHERE = 0.6;
const MOST_MOVEMENT = 0.5;
/** How much may run against it. Noise alone brings a faint pulse to 0.6. */
const MOST_AGAINST = 0.9;

const LIGHT = 'The color changes like light, not like blood. Try steadier light.';
const MOVEMENT = 'The color follows movement, not blood. Hold still.';

export interface Evidence {
  readonly grid: Grid;
  readonly colors: readonly CellColor[];
  readonly skin: readonly Patch[];
  readonly series: Series;
  readonly motion: Series | undefined;
}

const minus = (a: Phasor, b: Phasor): Phasor => [a[0] - b[0], a[1] - b[1]];

/** The change of green against red that the skin's movement alone would cause, as its shades slide by. */
function changeByMovement({ grid, colors, skin, motion }: Evidence, hz: number): number {
  if (!motion) return 0;
  const hue = (cell: number) => Math.log(colors[cell].level[1] / colors[cell].level[0]);
  const slope = [0, 0];
  for (const { cell, weight } of skin) {
    const [column, row] = [cell % grid.columns, Math.floor(cell / grid.columns)];
    const { width, height } = grid.cells[cell];
    const [left, right] = [cell - Number(column > 0), cell + Number(column < grid.columns - 1)];
    const [up, down] = [
      cell - grid.columns * Number(row > 0),
      cell + grid.columns * Number(row < grid.rows - 1),
    ];
    slope[0] += (weight * (hue(right) - hue(left))) / (2 * width * grid.frame.width);
    slope[1] += (weight * (hue(down) - hue(up))) / (2 * height * grid.frame.height);
  }
  const [x, y] = displacement(
    grid,
    motion,
    skin.map(({ cell }) => cell),
  ).map(toneFitter(motion, hz));
  return Math.hypot(...slope) * Math.hypot(size(x), size(y));
}

/** Why the rhythm at `hz` is not a pulse; undefined if it passes every test. */
export function checkPulse(evidence: Evidence, hz: number): string | undefined {
  const { skin, colors, series } = evidence;
  const toneOf = toneFitter(series, hz);
  const tones = (signal: Rgb<Float64Array>) => signal.map(toneOf) as Rgb<Phasor>;
  const [red, green, blue] = tones(blend(skin));
  const share = (tone: Phasor) => along(tone, green) / size(green) ** 2;
  const greenOverRed = minus(green, red);
  if (changeByMovement(evidence, hz) > MOST_MOVEMENT * size(greenOverRed)) return MOVEMENT;
  if (size(green) < GREEN_CHANGE[0] || size(green) > GREEN_CHANGE[1]) return LIGHT;
  if (share(red) > MOST_RED || share(red) < -0.5 || share(blue) > MOST_BLUE) return LIGHT;

  // Blood arrives all over the skin at once; sliding shades go up here and down there.
  const agreement = skin.map(
    ({ signal, weight }) => weight * along(minus(toneOf(signal[1]), toneOf(signal[0])), greenOverRed),
  );
  const against = -agreement.reduce((sum, value) => sum + Math.min(0, value), 0) / size(greenOverRed) ** 2;
  if (against > MOST_AGAINST) return MOVEMENT;

  // Only cells well away from skin: those at its edge hold some.
  const { columns } = evidence.grid;
  const others = colors.filter(
    ({ cell, isDark }) =>
      !isDark && [0, -1, 1, -columns, columns].every((step) => !colors[cell + step]?.isSkin),
  );
  if (others.length < 4) return undefined;
  const [otherRed, otherGreen] = tones(blend(weigh(others)));
  return along(minus(otherGreen, otherRed), greenOverRed) > MOST_ELSEWHERE * size(greenOverRed) ** 2
    ? LIGHT
    : undefined;
}
