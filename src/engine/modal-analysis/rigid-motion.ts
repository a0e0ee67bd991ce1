import { LeastSquares } from '../signal/least-squares.ts';
import { mean } from '../signal/statistics.ts';
import { orbitRadius } from '../signal/tone.ts';
import type { TileGrid } from '../tracking/tile-grid.ts';
import type { Place } from './strongest-place.ts';
import { component, type Estimate, innerProduct, type Movement, type TileShape } from './tile-shape.ts';
import { usableAxes } from './tile-spectra.ts';

/** A tile goes with the whole if it differs from it by under this share, beyond its noise. */
const TOLERANCE = 0.3;
/** Of the tiles that can tell, and of the picture's width and height that they must span. */
const [LEAST_SHARE, LEAST_SPAN] = [0.8, 0.6];

const middleOf = ({ tiles, frame }: TileGrid, tile: number) => {
  const { x, y, width, height } = tiles[tile];
  const scale = Math.max(frame.width, frame.height);
  return {
    u: ((x + width / 2 - 0.5) * frame.width) / scale,
    v: ((y + height / 2 - 0.5) * frame.height) / scale,
  };
};

/** Whether one shift, one turn and one change of scale (as when a focus hunts) explain nearly all the tiles, all over the picture, and the strongest place too. */
export function movesAsOne(shape: TileShape, grid: TileGrid, place: Place): boolean {
  const known = shape.flatMap((estimate, tile) =>
    estimate ? { estimate, tile, ...middleOf(grid, tile) } : [],
  );
  // Tiles vote by area, not by contrast, or one bold object would speak for the frame.
  const enough = mean(known.map(({ estimate: { information } }) => information[0] + information[2])) / 4;
  const fit = new LeastSquares(4, 2);
  for (const { estimate, u, v } of known)
    for (const axis of usableAxes(estimate.information))
      fit.add(
        [axis.x, axis.y, u * axis.y - v * axis.x, u * axis.x + v * axis.y, ...component(estimate, axis)],
        Math.min(enough, axis.value),
      );
  const [re, im] = fit.solve(1e-6);
  const rigid = ({ u, v }: { u: number; v: number }): Movement => ({
    x: [re[0] - v * re[2] + u * re[3], im[0] - v * im[2] + u * im[3]],
    y: [re[1] + u * re[2] + v * re[3], im[1] + u * im[2] + v * im[3]],
  });
  // Squares of 4×4 tiles, so that a faint movement can be judged too.
  const groups = new Map<number, typeof known>();
  for (const each of known) {
    const key =
      ((each.tile % grid.columns) >> 2) + grid.columns * (Math.floor(each.tile / grid.columns) >> 2);
    groups.set(key, [...(groups.get(key) ?? []), each]);
  }
  let [agreeing, total] = [0, 0];
  for (const group of groups.values()) {
    const sum = (term: (own: Estimate, expected: Movement) => number) =>
      group.reduce((all, each) => all + term(each.estimate, rigid(each)), 0);
    const energy = sum((own, expected) => innerProduct(expected, own.information, expected));
    const gain = sum((own, expected) => innerProduct(expected, own.information, own)) / energy;
    const ahead =
      sum((own, { x, y }) => innerProduct({ x: [-x[1], x[0]], y: [-y[1], y[0]] }, own.information, own)) /
      energy;
    total += group.length;
    if (Math.hypot(gain - 1, ahead) < TOLERANCE + 2 / Math.sqrt(energy)) agreeing += group.length;
  }
  const { x, y } = rigid(middleOf(grid, place.tiles[0]));
  const span = (side: 'u' | 'v', length: number) =>
    ((Math.max(...known.map((each) => each[side])) - Math.min(...known.map((each) => each[side]))) *
      Math.max(grid.frame.width, grid.frame.height)) /
    length;
  return (
    agreeing > LEAST_SHARE * total &&
    orbitRadius(x, y) > (1 - TOLERANCE) * place.amplitudePx &&
    Math.min(span('u', grid.frame.width), span('v', grid.frame.height)) > LEAST_SPAN
  );
}
