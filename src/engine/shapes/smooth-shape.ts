// A faint shape that is smooth all over is told best by a few polynomials. Sparse Bayesian learning
// (Tipping 2001) finds which.
import { area } from '../image/frame.ts';
import type { Layers, Workspace } from '../image/workspace.ts';
import type { FieldSolver } from '../optical-flow/dense/field-solver.ts';
import { eliminate } from '../signal/least-squares.ts';
import { dot } from '../signal/statistics.ts';

const DEGREE = 9;
const MOST_PATCHES = 520;
const ROUNDS = 6;
/** A term stays when its square is this many times its variance. */
const LEAST_RATIO = 4;

const DEGREES = Array.from({ length: DEGREE + 1 }, (_, x) =>
  Array.from({ length: DEGREE + 1 - x }, (_, y) => [x, y]),
).flat();

/** Legendre's polynomials at a place from 0 to 1. */
function legendre(place: number): Float64Array {
  const values = [1, 2 * place - 1];
  for (let n = 1; n < DEGREE; n++)
    values.push(((2 * n + 1) * values[1] * values[n] - n * values[n - 1]) / (n + 1));
  return Float64Array.from(values);
}

/** The normal equations of the solver's last problem, for the terms of u and then those of v. */
function gather({ floats }: Workspace, { levels }: FieldSolver): Float64Array[] {
  const level = levels.findIndex(({ field }) => area(field) <= MOST_PATCHES);
  const { data, step, stride, width, height } = levels[level].equations;
  const count = DEGREES.length;
  const rows = Array.from({ length: 2 * count }, () => new Float64Array(2 * count + 1));
  const place = (patch: number, cells: number) => legendre(((patch + 0.5) * 2 ** level) / cells);
  const across = Array.from({ length: width }, (_, column) => place(column, levels[0].field.width));
  // The terms are products, so a line of patches is summed across first.
  const sums = new Float64Array((DEGREE + 1) ** 2);
  const sumLine = (layer: number, line: number) => {
    sums.fill(0);
    for (const [column, values] of across.entries()) {
      const value = floats[(data + layer * step + line * stride) / 4 + column];
      for (let own = 0, at = 0; own <= DEGREE; own++)
        for (let other = 0; other <= DEGREE; other++) sums[at++] += value * values[own] * values[other];
    }
  };
  for (let line = 0; line < height; line++) {
    const down = place(line, levels[0].field.height);
    for (const axis of [0, 1]) {
      for (const otherAxis of [0, 1]) {
        sumLine(axis + otherAxis, line);
        for (const [own, [x, y]] of DEGREES.entries()) {
          const row = rows[axis * count + own];
          for (let other = 0; other < count; other++)
            row[otherAxis * count + other] +=
              down[y] * down[DEGREES[other][1]] * sums[x * (DEGREE + 1) + DEGREES[other][0]];
        }
      }
      sumLine(3 + axis, line);
      for (const [own, [x, y]] of DEGREES.entries()) rows[axis * count + own][2 * count] += down[y] * sums[x];
    }
  }
  return rows;
}

/** Writes the smooth field that fits the solver's last problem. `unit` is its typical movement. */
export function fitSmoothField(space: Workspace, solver: FieldSolver, unit: number, field: Layers): void {
  const normal = gather(space, solver);
  let terms = normal.map((_, index) => {
    const [x, y] = DEGREES[index % DEGREES.length];
    return { index, variance: unit ** 2 / (1 + x + y), value: 0 };
  });
  for (let round = 0; round < ROUNDS; round++) {
    const count = terms.length;
    const rows = terms.map(({ index, variance }, at) => {
      const row = new Float64Array(2 * count + 1);
      row.set([...terms.map((other) => normal[index][other.index]), normal[index][normal.length]]);
      row[at] += 1 / variance;
      row[count + 1 + at] = 1;
      return row;
    });
    eliminate(rows);
    const bar = (LEAST_RATIO * round) / (ROUNDS - 2);
    terms = terms.flatMap(({ index, variance }, at) => {
      const [value, doubt] = [rows[at][count], rows[at][count + 1 + at]];
      const isKept = round === ROUNDS - 1 || value ** 2 > bar * doubt;
      return isKept
        ? { index, value, variance: value ** 2 / Math.max(1e-3, 1 - doubt / variance) + 1e-6 * unit ** 2 }
        : [];
    });
  }
  space.clear(field);
  const across = Array.from({ length: field.width }, (_, x) => legendre((x + 0.5) / field.width));
  for (let y = 0; y < field.height; y++) {
    const down = legendre((y + 0.5) / field.height);
    const line = [0, 1].map(() => new Float64Array(DEGREE + 1));
    for (const { index, value } of terms) {
      const [degreeX, degreeY] = DEGREES[index % DEGREES.length];
      line[index < DEGREES.length ? 0 : 1][degreeX] += value * down[degreeY];
    }
    for (const [axis, weights] of line.entries()) {
      const row = (field.data + axis * field.step + y * field.stride) / 4;
      for (let x = 0; x < field.width; x++) space.floats[row + x] = dot(weights, across[x]);
    }
  }
}
