// The field u that minimizes Σ (uᵀMu − 2bᵀu) + stiffness·Σ|∇u|, by reweighted relaxation. Total variation
// (Rudin, Osher and Fatemi 1992) fills blank areas from their edges, and lets the field break at an outline.
// Equations are five layers: M's xx, xy and yy, and b's x and y, all over the variance of the noise.
import { Layers, Plane, scratch } from '../image/plane';
import {
  add,
  all,
  div,
  dot,
  evens,
  firstLanes,
  get,
  lerp,
  mad,
  most,
  mul,
  odds,
  put,
  sub,
  total,
} from '../simd';

/** The weight of the block that holds the four cells at byte x of row y. */
export function weightAt(weights: Plane, x: usize, y: i32): v128 {
  return v128.load32_splat(weights.row(y >> 2) + (x >> 2));
}

/**
 * Scales M·u = b by the block's weight, and by M over its larger eigenvalue. That leaves the equation across an edge as
 * it is, and weakens the one along it, where aliasing and codecs make patterns slide.
 */
export function weighEquations(
  structureTensor: Layers,
  flowRhs: Layers,
  weights: Plane,
  scale: f32,
  to: Layers,
): void {
  const step = to.step;
  for (let y = 0; y < to.height; y++) {
    const own = structureTensor.row(y);
    const b = flowRhs.row(y);
    for (let x: usize = 0, out = to.row(y), end = to.rowBytes; x < end; x += 16) {
      const xx = get(own + x);
      const xy = get(own + x + step);
      const yy = get(own + x + 2 * step);
      const half = mul(sub(xx, yy), all(0.5));
      const larger = add(mad(add(xx, yy), all(0.5), all(1e-6)), f32x4.sqrt(dot(half, half, xy, xy)));
      const factor = div(mul(all(scale), weightAt(weights, x, y)), larger);
      const p = mul(xx, factor);
      const q = mul(xy, factor);
      const r = mul(yy, factor);
      put(out + x, dot(p, xx, q, xy));
      put(out + x + step, dot(p, xy, q, yy));
      put(out + x + 2 * step, dot(q, xy, r, yy));
      put(out + x + 3 * step, dot(p, get(b + x), q, get(b + x + step)));
      put(out + x + 4 * step, dot(q, get(b + x), r, get(b + x + step)));
    }
  }
}

/** Sums 2×2 cells. All that lies past a level's edges is zero, and stays so. */
export function halveEquations(from: Layers, to: Layers): void {
  for (let layer: usize = 0; layer < 5; layer++) {
    for (let y = 0; y < to.height; y++) {
      const upper = from.row(2 * y) + layer * from.step;
      const lower = upper + from.stride;
      const out = to.row(y) + layer * to.step;
      for (let x: usize = 0, end = to.rowBytes; x < end; x += 16) {
        const a = add(get(upper + 2 * x), get(lower + 2 * x));
        const b = add(get(upper + 2 * x + 16), get(lower + 2 * x + 16));
        put(out + x, add(evens(a, b), odds(a, b)));
      }
    }
  }
}

/**
 * The typical size of the movement where there is one: its energy past `chance`, over the texture there.
 * Stores that energy's mean at `clarity`. Noise alone gives about 4.
 */
export function typicalMovement(equations: Layers, chance: f32, clarity: usize): f32 {
  const step = equations.step;
  let energy = all(0);
  let structureTensor = all(1e-20);
  let count = all(1e-20);
  for (let y = 0; y < equations.height; y++) {
    for (let at = equations.row(y), end = at + equations.rowBytes; at < end; at += 16) {
      const trace = add(add(get(at), get(at + 2 * step)), all(1e-6));
      const unit = div(all(1), trace);
      const xx = mad(get(at), unit, all(0.001));
      const xy = mul(get(at + step), unit);
      const yy = mad(get(at + 2 * step), unit, all(0.001));
      const bx = get(at + 3 * step);
      const by = get(at + 4 * step);
      const form = dot(mul(bx, unit), sub(mul(yy, bx), mul(xy, add(by, by))), mul(by, unit), mul(xx, by));
      const excess = most(sub(div(form, sub(mul(xx, yy), mul(xy, xy))), all(chance)), all(0.01));
      const belief = div(excess, add(excess, all(10)));
      count = add(count, belief);
      energy = mad(belief, excess, energy);
      structureTensor = mad(belief, mul(trace, all(0.5)), structureTensor);
    }
  }
  store<f32>(clarity, total(energy) / total(count));
  return sqrt(total(energy) / total(structureTensor));
}

/** Bilinear, between the centres of the cells. */
export function doubleField(from: Layers, to: Layers): void {
  const line = scratch;
  for (let layer: usize = 0; layer < 2; layer++) {
    for (let y = 0; y < to.height; y++) {
      const near = from.row(y >> 1) + layer * from.step;
      const far = from.row(max(0, min(from.height - 1, (y >> 1) + (y & 1 ? 1 : -1)))) + layer * from.step;
      const end = from.rowBytes;
      for (let x: usize = 0; x < end; x += 16) put(line + x, lerp(get(near + x), get(far + x), all(0.25)));
      store<f32>(line - 4, load<f32>(line));
      put(line + end, v128.load32_splat(line + end - 4));
      const out = to.row(y) + layer * to.step;
      for (let x: usize = 0; x < end; x += 16) {
        const even = lerp(get(line + x), get(line + x - 4), all(0.25));
        const odd = lerp(get(line + x), get(line + x + 4), all(0.25));
        put(out + 2 * x, f32x4.shuffle(even, odd, 0, 4, 1, 5));
        put(out + 2 * x + 16, f32x4.shuffle(even, odd, 2, 6, 3, 7));
      }
    }
  }
}

function link(at: usize, to: usize, step: usize, stiffness: f32, softness: f32): v128 {
  const u = sub(get(to), get(at));
  const v = sub(get(to + step), get(at + step));
  return div(all(stiffness), f32x4.sqrt(add(dot(u, u, v, v), all(softness * softness))));
}

/**
 * How strongly each cell is tied to the one on its right, to the one below, and to rest: the less, the more they
 * differ. Most of a scene stands still, so the tie to rest ends a faint tail that the links would draw out.
 */
export function linkCells(field: Layers, stiffness: f32, softness: f32, rest: f32, links: Layers): void {
  const step = field.step;
  for (let y = 0; y < field.height; y++) {
    const below = y + 1 < field.height ? field.width : 0;
    for (let x = 0, at = field.row(y), out = links.row(y); x < field.width; x += 4, at += 16, out += 16) {
      put(out, v128.and(link(at, at + 4, step, stiffness, softness), firstLanes(field.width - 1 - x)));
      put(
        out + step,
        v128.and(link(at, at + field.stride, step, stiffness, softness), firstLanes(below - x)),
      );
      const square = dot(get(at), get(at), get(at + step), get(at + step));
      put(out + 2 * step, div(all(rest), add(square, all(4 * softness * softness))));
    }
  }
}

/** Solves each cell with its neighbors held. The field is in units of `unit` pixels. */
export function relaxField(equations: Layers, unit: f32, links: Layers, field: Layers): void {
  const step = field.step;
  const stride = field.stride;
  const square = all(unit * unit);
  for (let y = 0; y < field.height; y++) {
    let at = field.row(y);
    // Read before the store that overlaps them, which a processor could not forward.
    let leftU = get(at - 4);
    let leftV = get(at + step - 4);
    for (
      let sums = equations.row(y), tie = links.row(y), end = at + field.rowBytes;
      at < end;
      at += 16, sums += 16, tie += 16
    ) {
      const left = get(tie - 4);
      const right = get(tie);
      const up = get(tie + step - stride);
      const down = get(tie + step);
      const ties = add(add(add(left, right), add(up, down)), get(tie + 2 * step));
      const xx = mad(get(sums), square, ties);
      const xy = mul(get(sums + step), square);
      const yy = mad(get(sums + 2 * step), square, ties);
      const pullU = add(
        dot(left, leftU, right, get(at + 4)),
        dot(up, get(at - stride), down, get(at + stride)),
      );
      const pullV = add(
        dot(left, leftV, right, get(at + step + 4)),
        dot(up, get(at + step - stride), down, get(at + step + stride)),
      );
      const bx = mad(get(sums + 3 * step), all(unit), pullU);
      const by = mad(get(sums + 4 * step), all(unit), pullV);
      const inverse = div(all(1), mad(mul(xx, yy), all(1.00001), mul(xy, f32x4.neg(xy))));
      leftU = get(at + 12);
      leftV = get(at + step + 12);
      put(at, mul(sub(mul(yy, bx), mul(xy, by)), inverse));
      put(at + step, mul(sub(mul(xx, by), mul(xy, bx)), inverse));
    }
  }
}

/**
 * Gradients only approximate a movement, so no cell is believed past a signal-to-noise ratio of `ceiling`,
 * however long it was watched. `unit` is the typical movement. A codec freezes faint texture, so the ceiling is
 * halved where the trace of M is only `blank`, and such cells take their movement from the edges around them.
 */
export function capEquations(
  structureTensor: Layers,
  equations: Layers,
  unit: f32,
  ceiling: f32,
  blank: f32,
): void {
  const step = equations.step;
  for (let y = 0; y < equations.height; y++) {
    let own = structureTensor.row(y);
    for (let at = equations.row(y), end = at + equations.rowBytes; at < end; at += 16, own += 16) {
      const texture = add(add(get(own), get(own + 2 * step)), all(1e-6));
      const clarity = mul(add(get(at), get(at + 2 * step)), all((unit * unit) / ceiling));
      const share = div(texture, mad(clarity, add(texture, all(blank)), texture));
      for (let layer = at; layer < at + 5 * step; layer += step) put(layer, mul(get(layer), share));
    }
  }
}
