// Follows a patch of the picture from frame to frame: Lucas and Kanade's method, for shift, size and turn.

import { eliminate } from '../../signal/least-squares.ts';
import { correlation } from '../../signal/statistics.ts';
import type { LatticeSampler } from '../lattice.ts';
import type { Face } from './search.ts';

const SIDE = 22;
const MOST_ROUNDS = 8;
/** Of a step of the lattice. */
const CLOSE_ENOUGH = 0.02;
/** Shift in x and y, growth, turn, and the light's gain and offset. */
const TERMS = 6;
const POINTS = SIDE * SIDE;

export class Template {
  private readonly blurPx: number;
  private readonly picture: Float32Array;
  /** How each term follows from the picture: the least-squares inverse. */
  private solver: Float64Array[] = [];

  constructor(
    private readonly sampler: LatticeSampler,
    face: Face,
  ) {
    this.blurPx = (1.3 * face.side) / SIDE;
    this.picture = this.read(face).slice();
    this.prepare();
  }

  /** Where the patch is now, and its correlation with the template. */
  follow(guess: Face): { face: Face; likeness: number } {
    let face = guess;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const seen = this.read(face);
      const [dx, dy, growth, turn, gain] = this.solver.map((row) => {
        let sum = 0;
        for (let at = 0; at < POINTS; at++) sum += row[TERMS + at] * seen[at];
        return sum;
      });
      if (!(gain > 0.1)) return { face: guess, likeness: 0 };
      const [cos, sin] = [Math.cos(face.angle), Math.sin(face.angle)].map(
        (part) => (part * face.side) / SIDE / gain,
      );
      face = {
        x: face.x - dx * cos + dy * sin,
        y: face.y - dx * sin - dy * cos,
        side: face.side * Math.exp(-growth / gain / SIDE),
        angle: face.angle - turn / gain / SIDE,
      };
      if (Math.hypot(dx, dy, growth, turn) < CLOSE_ENOUGH * gain) break;
    }
    return { face, likeness: correlation(this.read(face), this.picture) };
  }

  /** Takes in a share of how the patch looks now. */
  renew(face: Face, share: number): void {
    for (const [at, value] of this.read(face).entries())
      this.picture[at] += share * (value - this.picture[at]);
    this.prepare();
  }

  private read(face: Face): Float32Array {
    return this.sampler.sample(
      0,
      { ...face, stepPx: (0.9 * face.side) / SIDE, columns: SIDE, rows: SIDE },
      this.blurPx,
    );
  }

  private prepare(): void {
    const { picture } = this;
    const rows = Array.from({ length: TERMS }, () => new Float64Array(TERMS + POINTS));
    for (let y = 1; y < SIDE - 1; y++) {
      for (let x = 1; x < SIDE - 1; x++) {
        const at = y * SIDE + x;
        const [across, down] = [
          (picture[at + 1] - picture[at - 1]) / 2,
          (picture[at + SIDE] - picture[at - SIDE]) / 2,
        ];
        const [u, v] = [(x + 0.5) / SIDE - 0.5, (y + 0.5) / SIDE - 0.5];
        const weight = Math.max(0, 1 - 3 * (u * u + v * v));
        const terms = [across, down, u * across + v * down, u * down - v * across, picture[at], 1];
        for (let term = 0; term < TERMS; term++) {
          rows[term][TERMS + at] = weight * terms[term];
          for (let other = 0; other < TERMS; other++)
            rows[term][other] += weight * terms[term] * terms[other];
        }
      }
    }
    for (let term = 0; term < 4; term++) rows[term][term] += 1;
    rows[4][4] += 1e-3;
    eliminate(rows);
    this.solver = rows;
  }
}
