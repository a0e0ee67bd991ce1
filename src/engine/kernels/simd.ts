// Short names for four-lane float arithmetic, so that kernels read as formulas.

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

/** a·b + c */
export function mad(a: v128, b: v128, c: v128): v128 {
  return add(mul(a, b), c);
}

export function get(at: usize): v128 {
  return v128.load(at);
}

export function put(at: usize, value: v128): void {
  v128.store(at, value);
}

export function evens(a: v128, b: v128): v128 {
  return f32x4.shuffle(a, b, 0, 2, 4, 6);
}

export function odds(a: v128, b: v128): v128 {
  return f32x4.shuffle(a, b, 1, 3, 5, 7);
}

export function total(v: v128): f32 {
  const pairs = add(v, f32x4.shuffle(v, v, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** Nearest integers of floats under 2²² in size. Adding 1.5·2²³ leaves them in the mantissa. */
export function toInts(v: v128): v128 {
  const shifter = all(12582912);
  return i32x4.sub(add(v, shifter), shifter);
}

/** Rounds values under about 10⁻¹² to zero, so that a decaying state never turns denormal. */
export function flush(v: v128): v128 {
  return sub(add(v, all(1e-5)), all(1e-5));
}

export function fourBytes(at: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(at))));
}

export function most(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function least(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

/** a + share·(b − a) */
export function lerp(a: v128, b: v128, share: v128): v128 {
  return mad(sub(b, a), share, a);
}

/** ax·bx + ay·by */
export function dot(ax: v128, bx: v128, ay: v128, by: v128): v128 {
  return mad(ax, bx, mul(ay, by));
}

/** All ones in the lanes whose index is under `count`. */
export function firstLanes(count: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count));
}

export function largest(v: v128): f32 {
  const pairs = most(v, f32x4.shuffle(v, v, 2, 3, 0, 1));
  return max(f32x4.extract_lane(pairs, 0), f32x4.extract_lane(pairs, 1));
}
