// Phase-based motion on one band of a Riesz pyramid (Wadhwa et al. 2014). R = (Rx, Ry) is the
// paper's three-tap Riesz transform of the band B. Phase is pooled, tracked and filtered at half the
// band's size. The methods page derives the formulas.
import { fillMargins, Layers, Plane, scratch } from '../image/plane';
import { expandRow } from '../image/pyramid';
import { add, all, div, dot, evens, flush, get, mad, mul, odds, put, sub } from '../simd';

/** The layers of local sums. Rx and Ry are left at twice their size. */
const XX: usize = 0;
const XY: usize = 1;
const YY: usize = 2;
const BB: usize = 3;
const X_CHANGE: usize = 4;
const Y_CHANGE: usize = 5;

/** The sums of neighbors, in eight samples. */
function pairs(left: v128, right: v128): v128 {
  return add(evens(left, right), odds(left, right));
}

/** Sums RRᵀ, B² and R·(now − before) over blocks of 2×2 samples. */
export function poolProducts(
  band: Plane,
  now: Plane,
  before: Plane,
  to: Layers,
  top: i32,
  bottom: i32,
): void {
  const back = before.data - now.data;
  const step = to.step;
  for (let y = top; y < bottom; y++) {
    const y0 = 2 * y;
    const y1 = min(y0 + 1, band.height - 1);
    const above = band.mirroredRow(y0 - 1);
    const upper = band.row(y0);
    const lower = band.row(y1);
    const below = band.mirroredRow(y1 + 1);
    const now0 = now.row(y0);
    const now1 = now.row(y1);
    let out = to.row(y);
    for (let x: usize = 0, end = band.rowBytes; x < end; x += 32, out += 16) {
      const b0 = get(upper + x);
      const b1 = get(lower + x);
      const c0 = v128.load(upper + x, 16);
      const c1 = v128.load(lower + x, 16);
      put(out + BB * step, pairs(dot(b0, b0, b1, b1), dot(c0, c0, c1, c1)));
      const ry0 = sub(b1, get(above + x));
      const ry1 = sub(get(below + x), b0);
      const sy0 = sub(c1, v128.load(above + x, 16));
      const sy1 = sub(v128.load(below + x, 16), c0);
      put(out + YY * step, pairs(dot(ry0, ry0, ry1, ry1), dot(sy0, sy0, sy1, sy1)));
      const rx0 = sub(v128.load(upper + x, 4), get(upper + x - 4));
      const rx1 = sub(v128.load(lower + x, 4), get(lower + x - 4));
      const sx0 = sub(v128.load(upper + x, 20), v128.load(upper + x, 12));
      const sx1 = sub(v128.load(lower + x, 20), v128.load(lower + x, 12));
      put(out + XX * step, pairs(dot(rx0, rx0, rx1, rx1), dot(sx0, sx0, sx1, sx1)));
      put(out + XY * step, pairs(dot(rx0, ry0, rx1, ry1), dot(sx0, sy0, sx1, sy1)));
      const d0 = sub(get(now0 + x), get(now0 + x + back));
      const d1 = sub(get(now1 + x), get(now1 + x + back));
      const e0 = sub(v128.load(now0 + x, 16), v128.load(now0 + x + back, 16));
      const e1 = sub(v128.load(now1 + x, 16), v128.load(now1 + x + back, 16));
      put(out + X_CHANGE * step, pairs(dot(rx0, d0, rx1, d1), dot(sx0, e0, sx1, e1)));
      put(out + Y_CHANGE * step, pairs(dot(ry0, d0, ry1, d1), dot(sy0, e0, sy1, e1)));
    }
    // An odd last column pairs with the margin, where the picture is mirrored and so moves the other way.
    if (band.width & 1) {
      const last = to.row(y) + to.rowBytes - 4;
      store<f32>(last + XX * step, 0);
      store<f32>(last + XY * step, 0);
      store<f32>(last + X_CHANGE * step, 0);
    }
    for (let layer = XX; layer <= Y_CHANGE; layer++) fillMargins(to.row(y) + layer * step, to.width);
  }
}

/**
 * Adds this frame's step (Σ RRᵀ)⁻¹ Σ R·ΔB to the phase. `floor` and a hundredth of the trace join
 * the diagonal, so that blank areas, and the direction along an edge, stay at rest.
 * The slight leak keeps the sum small over hours.
 */
export function trackShift(
  sums: Layers,
  floor: f32,
  phaseX: Plane,
  phaseY: Plane,
  top: i32,
  bottom: i32,
): void {
  const keep = all(0.9999);
  for (let y = top; y < bottom; y++) {
    const rowXx = sums.row(y) + XX * sums.step;
    const rowXy = sums.row(y) + XY * sums.step;
    const rowYy = sums.row(y) + YY * sums.step;
    const rowU = sums.row(y) + X_CHANGE * sums.step;
    const rowV = sums.row(y) + Y_CHANGE * sums.step;
    const outX = phaseX.row(y);
    const outY = phaseY.row(y);
    for (let x: usize = 0, end = phaseX.rowBytes; x < end; x += 16) {
      const ridge = mad(add(get(rowXx + x), get(rowYy + x)), all(0.01), all(floor));
      const xx = add(get(rowXx + x), ridge);
      const yy = add(get(rowYy + x), ridge);
      const xy = get(rowXy + x);
      const u = get(rowU + x);
      const v = get(rowV + x);
      const inverse = div(all(1), sub(mul(xx, yy), mul(xy, xy)));
      put(outX + x, flush(mad(sub(mul(yy, u), mul(xy, v)), inverse, mul(get(outX + x), keep))));
      put(outY + x, flush(mad(sub(mul(xx, v), mul(xy, u)), inverse, mul(get(outY + x), keep))));
    }
  }
}

/** 1 + a·q + b·q² + c·q³ + d·q⁴ */
function series(q: v128, a: f32, b: f32, c: f32, d: f32): v128 {
  return mad(mad(mad(mad(all(d), q, all(c)), q, all(b)), q, all(a)), q, all(1));
}

/**
 * From the filtered phase s, with the turn θ² = sᵀ(Σ RRᵀ)s / Σ B² held to at most `maxTurn`,
 * writes t = s·sinc(θ/2) and c = cos(θ/2).
 */
export function shapeShift(
  sums: Layers,
  filteredX: Plane,
  filteredY: Plane,
  gain: f32,
  gate: Plane,
  maxTurn: f32,
  shiftX: Plane,
  shiftY: Plane,
  cosine: Plane,
  top: i32,
  bottom: i32,
): void {
  const maxQ = all((maxTurn * maxTurn) / 4);
  const gated = changetype<usize>(gate) !== 0;
  for (let y = top; y < bottom; y++) {
    const rowXx = sums.row(y) + XX * sums.step;
    const rowXy = sums.row(y) + XY * sums.step;
    const rowYy = sums.row(y) + YY * sums.step;
    const rowBb = sums.row(y) + BB * sums.step;
    const inX = filteredX.row(y);
    const inY = filteredY.row(y);
    const open = gated ? gate.row(y) : 0;
    const outX = shiftX.row(y);
    const outY = shiftY.row(y);
    const outC = cosine.row(y);
    for (let x: usize = 0, end = shiftX.rowBytes; x < end; x += 16) {
      const weight = gated ? mul(all(gain), get(open + x)) : all(gain);
      const sx = mul(get(inX + x), weight);
      const sy = mul(get(inY + x), weight);
      const form = mad(
        sx,
        mad(get(rowXx + x), sx, mul(get(rowXy + x), add(sy, sy))),
        mul(get(rowYy + x), mul(sy, sy)),
      );
      // q = (θ/2)²
      const wanted = f32x4.pmax(div(form, mad(get(rowBb + x), all(4), all(0.01))), all(1e-6));
      const q = f32x4.pmin(wanted, maxQ);
      const scale = mul(
        f32x4.sqrt(div(q, wanted)),
        series(q, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880),
      );
      put(outX + x, mul(sx, scale));
      put(outY + x, mul(sy, scale));
      put(outC + x, series(q, -1.0 / 2, 1.0 / 24, -1.0 / 720, 1.0 / 40320));
    }
  }
}

/** change = c·(t·R) + ½·(t·R)²B, which for one wave is B·(cos θ − 1) + R·sin θ. */
export function applyShift(
  band: Plane,
  shiftX: Plane,
  shiftY: Plane,
  cosine: Plane,
  change: Plane,
  top: i32,
  bottom: i32,
): void {
  const rowX = scratch + band.stride;
  const rowY = rowX + band.stride;
  const rowC = rowY + band.stride;
  for (let y = top; y < bottom; y++) {
    expandRow(shiftX, y, 1, rowX);
    expandRow(shiftY, y, 1, rowY);
    expandRow(cosine, y, 1, rowC);
    const twoUp = band.mirroredRow(y - 2);
    const up = band.mirroredRow(y - 1) - 4;
    const here = band.row(y) - 8;
    const down = band.mirroredRow(y + 1) - 4;
    const twoDown = band.mirroredRow(y + 2);
    const out = change.row(y);
    for (let x: usize = 0, end = band.rowBytes; x < end; x += 16) {
      const centre = v128.load(here + x, 8);
      const twice = add(centre, centre);
      const rx = sub(v128.load(here + x, 12), v128.load(here + x, 4));
      const ry = sub(v128.load(down + x, 4), v128.load(up + x, 4));
      const rxx = sub(add(get(here + x), v128.load(here + x, 16)), twice);
      const ryy = sub(add(get(twoUp + x), get(twoDown + x)), twice);
      const rxy = sub(sub(v128.load(down + x, 8), get(down + x)), sub(v128.load(up + x, 8), get(up + x)));
      const tx = get(rowX + x);
      const ty = get(rowY + x);
      const second = mad(mad(mul(rxx, tx), tx, mul(mul(ryy, ty), ty)), all(0.5), mul(mul(rxy, tx), ty));
      put(out + x, mad(get(rowC + x), dot(rx, tx, ry, ty), second));
    }
    fillMargins(out, change.width);
  }
}
