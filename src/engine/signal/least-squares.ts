/** Weighted least squares for several targets that share their regressors. */
export class LeastSquares {
  /** The normal equations from the diagonal on, with a column for each target on the right. */
  private readonly rows: Float64Array[];

  constructor(
    private readonly regressors: number,
    private readonly targets = 1,
  ) {
    this.rows = Array.from({ length: regressors }, () => new Float64Array(regressors + targets));
  }

  /** `sample` holds the regressors, then the targets. */
  add(sample: ArrayLike<number>, weight = 1): void {
    for (let at = 0; at < this.regressors; at++) {
      const row = this.rows[at];
      const factor = weight * sample[at];
      for (let column = at; column < row.length; column++) row[column] += factor * sample[column];
    }
  }

  /** Each target's coefficients. `ridge` is the share by which the diagonal grows. Call it once. */
  solve(ridge = 1e-9): number[][] {
    const { rows, regressors } = this;
    for (const [at, row] of rows.entries()) {
      for (let column = 0; column < at; column++) row[column] = rows[column][at];
      row[at] += ridge * row[at] + 1e-30;
    }
    eliminate(rows);
    return Array.from({ length: this.targets }, (_, target) => rows.map((row) => row[regressors + target]));
  }
}

/** Gauss-Jordan in place, for a matrix whose diagonal leads. Columns past the square become the solutions. */
export function eliminate(rows: Float64Array[]): void {
  for (const [at, pivot] of rows.entries()) {
    const scale = 1 / pivot[at];
    // Where the columns past the square are an identity, half of them are still zero.
    const end = pivot.findLastIndex((value) => value !== 0) + 1;
    for (let column = at; column < end; column++) pivot[column] *= scale;
    for (const row of rows) {
      const factor = row[at];
      if (row === pivot || factor === 0) continue;
      for (let column = at; column < end; column++) row[column] -= factor * pivot[column];
    }
  }
}

/** The inverse of a matrix whose diagonal leads. */
export function invert(matrix: readonly ArrayLike<number>[]): Float64Array[] {
  const size = matrix.length;
  const rows = matrix.map((values, at) => {
    const row = new Float64Array(2 * size).fill(1, size + at, size + at + 1);
    row.set(values);
    return row;
  });
  eliminate(rows);
  return rows.map((row) => row.subarray(size));
}
