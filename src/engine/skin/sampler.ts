// Boils each frame down to the colors of patches: over the whole frame, and riding on the face if there is one.
import type { Plane, Workspace } from '../image/workspace.ts';
import { quantile } from '../signal/statistics.ts';
import { HEAD_SPAN } from './face/complexion.ts';
import { FaceFollower } from './face/follower.ts';
import type { Face } from './face/search.ts';
import { type Lattice, LatticeSampler, latticeOver } from './lattice.ts';

export const HEAD_SIDE = 22;
const FRAME_PATCHES = 320;
/** The squares on which the change from frame to frame is measured, and their side in pixels. */
const [PROBES, PROBE_PX] = [64, 8];
/** Levels², in the difference of two 8-bit frames. A codec that freezes the picture leaves no less. */
const ROUNDING = 1 / 6;

export const headLattice = ({ x, y, side, angle }: Face, points: number): Lattice => ({
  x,
  y,
  angle,
  stepPx: (HEAD_SPAN * side) / points,
  columns: points,
  rows: points,
});

export interface SkinSample {
  readonly face: Face | undefined;
  readonly change: FaceFollower['change'];
  /** Y, Cb and Cr of each patch: those of the frame, then those of the head. */
  readonly colors: Float64Array;
  /** The pixels' squared change since the last frame, in the median probe, as the record has it. A keyframe makes it jump, and movement does not. */
  readonly frameDifference: number;
}

export class SkinSampler {
  readonly picture: LatticeSampler;
  readonly follower: FaceFollower;
  readonly frameLattice: Lattice;
  private readonly colors: Float64Array;
  private readonly changes = new Float64Array(PROBES);
  private blurPx = 0;

  private readonly pixels: { readonly places: Uint32Array; readonly values: Uint8Array };

  constructor(
    private readonly space: Workspace,
    inputs: readonly Plane[],
  ) {
    const [{ data, stride, width, height }] = inputs;
    const side = Math.min(PROBE_PX, width, height);
    // Evenly scattered, by the R2 sequence.
    const placeOf = (_: unknown, at: number) => {
      const [probe, pixel] = [Math.floor(at / side ** 2), at % side ** 2];
      const x = Math.floor(((probe * 0.754878) % 1) * (width - side)) + (pixel % side);
      const y = Math.floor(((probe * 0.56984) % 1) * (height - side)) + Math.floor(pixel / side);
      return data + y * stride + x;
    };
    const length = PROBES * side ** 2;
    this.pixels = { places: Uint32Array.from({ length }, placeOf), values: new Uint8Array(length) };
    this.picture = new LatticeSampler(space, inputs);
    this.follower = new FaceFollower(this.picture);
    this.frameLattice = latticeOver(this.picture.frame, FRAME_PATCHES);
    this.colors = new Float64Array(3 * (this.frameLattice.columns * this.frameLattice.rows + HEAD_SIDE ** 2));
  }

  /** `seconds` since the last frame; undefined for a first one. The sample is valid until the next call. */
  measure(seconds: number | undefined): SkinSample {
    const { picture, follower, colors } = this;
    picture.renew();
    if (seconds === undefined) follower.start();
    else follower.advance(seconds);
    const { face, change } = follower;
    const store = (planes: Float32Array[], first: number) => {
      for (const [channel, plane] of planes.entries())
        for (let at = 0; at < plane.length; at++) colors[first + 3 * at + channel] = plane[at];
    };
    store(picture.colors(this.frameLattice), 0);
    if (face) {
      const lattice = headLattice(face, HEAD_SIDE);
      // The blur holds still, since a change of level would be a jump in every color.
      if (change !== 'moved') this.blurPx = lattice.stepPx;
      store(picture.colors(lattice, this.blurPx), colors.length - 3 * HEAD_SIDE ** 2);
    }
    return { face, change, colors, frameDifference: this.comparePixels() };
  }

  private comparePixels(): number {
    const { bytes } = this.space;
    const { places, values } = this.pixels;
    const count = places.length / PROBES;
    for (let probe = 0, at = 0; probe < PROBES; probe++) {
      let sum = 0;
      for (const end = at + count; at < end; at++) {
        sum += (bytes[places[at]] - values[at]) ** 2;
        values[at] = bytes[places[at]];
      }
      this.changes[probe] = sum / count;
    }
    return quantile(this.changes, 0.5) + ROUNDING;
  }
}
