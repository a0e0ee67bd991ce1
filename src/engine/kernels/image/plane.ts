/**
 * A picture of floats or bytes. Float rows have room to be written eight samples at a time,
 * and for a margin of two samples on each side. Byte rows are tightly packed.
 */
@unmanaged
export class Plane {
  data: usize;
  width: i32;
  height: i32;
  stride: i32;

  row(y: i32): usize {
    return this.data + y * this.stride;
  }

  /** A row that may lie outside the picture. */
  mirroredRow(y: i32): usize {
    return this.row(mirror(y, this.height));
  }

  get rowBytes(): usize {
    return this.width * 4;
  }
}

/** Working rows, shared by all kernels. */
export let scratch: usize = 0;

export function setScratch(at: usize): void {
  scratch = at;
}

/** Reflects an index up to two steps outside 0…length−1, without repeating the edge. */
export function mirror(index: i32, length: i32): i32 {
  const inside = abs(index);
  return inside < length ? inside : min(abs(2 * length - 2 - inside), length - 1);
}

export function fillMargins(row: usize, width: i32): void {
  store<f32>(row - 8, load<f32>(row + 4 * mirror(2, width)));
  store<f32>(row - 4, load<f32>(row + 4 * mirror(1, width)));
  store<f32>(row + 4 * width, load<f32>(row + 4 * mirror(width, width)));
  store<f32>(row + 4 * width + 4, load<f32>(row + 4 * mirror(width + 1, width)));
}

/** Copies float rows with their margins. */
export function copyRows(from: Plane, to: Plane, top: i32, bottom: i32): void {
  memory.copy(to.row(top) - 8, from.row(top) - 8, (bottom - top) * from.stride);
}

/** Stores 16 bytes, or as many as are left in a tightly packed row. */
export function putBytes(at: usize, value: v128, left: i32): void {
  if (left >= 16) {
    v128.store(at, value);
  } else {
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    v128.store(at, v128.bitselect(value, v128.load(at), i8x16.lt_s(lanes, i8x16.splat(<i8>left))));
  }
}

/** Float planes of one size, evenly spaced in memory. Each has a spare row above and below. */
@unmanaged
export class Layers extends Plane {
  step: usize;
}
