/** Visits each point of a lattice that joins the seeds through points for which `visit` gives true. Marks them in `isSeen`. */
export function flood(
  seeds: readonly number[],
  columns: number,
  isSeen: Uint8Array,
  visit: (at: number) => boolean,
): void {
  for (const open = [...seeds]; open.length > 0; ) {
    const at = open.pop() as number;
    if (isSeen[at] !== 0) continue;
    isSeen[at] = 1;
    if (visit(at))
      open.push(
        at - Number(at % columns > 0),
        at + Number(at % columns < columns - 1),
        at - columns,
        at + columns,
      );
  }
}
