/**
 * Copies samples to other places, or clears them, in each of `layers` planes. A move is four 16-bit numbers:
 * x, y, and the source's x and y, with −1 for none, which `keepsLost` leaves as it is.
 * Samples lie in groups of 2^shift floats.
 * Twelve bytes for each move after the list are worked in.
 */
export function carrySamples(
  moves: usize,
  count: i32,
  data: usize,
  rowBytes: i32,
  shift: i32,
  groupBytes: i32,
  layers: i32,
  layerBytes: usize,
  keepsLost: bool,
): void {
  const places = moves + 8 * count;
  const values = places + 8 * count;
  for (let at = 0; at < 2 * count; at++) {
    const x = <i32>load<i16>(moves + 4 * at);
    const place =
      <i32>load<i16>(moves + 4 * at, 2) * rowBytes + (x >> shift) * groupBytes + 4 * (x & ((1 << shift) - 1));
    store<i32>(places + 4 * at, x < 0 ? -1 : place);
  }
  for (let layer = 0, plane = data; layer < layers; layer++, plane += layerBytes) {
    for (let at = 0; at < count; at++) {
      const source = load<i32>(places + 8 * at, 4);
      store<i32>(
        values + 4 * at,
        source >= 0
          ? load<i32>(plane + source)
          : keepsLost
            ? load<i32>(plane + load<i32>(places + 8 * at))
            : 0,
      );
    }
    for (let at = 0; at < count; at++)
      store<i32>(plane + load<i32>(places + 8 * at), load<i32>(values + 4 * at));
  }
}
