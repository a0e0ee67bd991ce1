import type { Region } from '../image/frame.ts';
import type { Rows } from '../image/rows.ts';
import type { Plane, Workspace } from '../image/workspace.ts';

/** How the amplified change is laid over the picture. */
export interface Overlay {
  /** Confines the change, with a soft edge. */
  readonly region: Region | null;
  /** Shows the change on mid-gray instead of on the picture. */
  readonly changeOnly: boolean;
}

export const PLAIN_OVERLAY: Overlay = { region: null, changeOnly: false };

/** The soft edge lies inside the region, and takes this share of its size on each side. */
const EDGE = 0.12;

function writeWeights(to: Int16Array, start: number, length: number): void {
  for (let at = 0; at < to.length; at++) {
    const place = (at + 0.5) / to.length;
    // No fade along the frame's own border.
    const fromStart = start > 0 ? place - start : Infinity;
    const fromEnd = start + length < 0.9999 ? start + length - place : Infinity;
    const inside = Math.min(1, Math.max(0, Math.min(fromStart, fromEnd) / (EDGE * length)));
    to[at] = Math.round(32767 * inside * inside * (3 - 2 * inside));
  }
}

export function createComposer(
  space: Workspace,
  input: Plane,
  output: Plane,
  rows: Rows,
): (overlay: Overlay) => void {
  const columnWeights = space.reserve(2 * input.width);
  const rowWeights = space.reserve(2 * input.height);
  let written: Overlay | undefined;
  return (overlay) => {
    if (!overlay.region && !overlay.changeOnly) return;
    if (overlay !== written) {
      const { x, y, width, height } = overlay.region ?? { x: 0, y: 0, width: 1, height: 1 };
      writeWeights(new Int16Array(space.bytes.buffer, columnWeights, input.width), x, width);
      writeWeights(new Int16Array(space.bytes.buffer, rowWeights, input.height), y, height);
      written = overlay;
    }
    space.kernels.compose(
      input.ref,
      output.ref,
      columnWeights,
      rowWeights,
      overlay.changeOnly,
      rows.top,
      rows.bottom,
    );
  };
}
