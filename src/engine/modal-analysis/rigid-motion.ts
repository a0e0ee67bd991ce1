import { LeastSquares } from '../signal/least-squares.ts';
import { mean } from '../signal/statistics.ts';
import { rectanglesOf, type TileGrid } from '../tracking/tile-grid.ts';
import type { Place } from './strongest-place.ts';
import { component, type Movement, radiusOf, shapeProduct, type TileShape } from './tile-shape.ts';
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
  const known = shape.flatMap((estimate, tile) => (estimate ? { estimate, ...middleOf(grid, tile) } : []));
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
  const expected = shape.map((_, tile) => rigid(middleOf(grid, tile)));
  // Squares of 4×4 tiles, so that a faint movement can be judged too.
  const agreeing = rectanglesOf(grid, 4, 4, false).flatMap((square) => {
    const [own, whole] = [shape, expected].map((all) => square.map((tile) => all[tile]));
    const weights = square.map((tile) => shape[tile]);
    const [[re, im], [energy]] = [own, whole].map((each) => shapeProduct(whole, each, weights));
    const agrees = Math.hypot(re / energy - 1, im / energy) < TOLERANCE + 2 / Math.sqrt(energy);
    return agrees ? square.filter((tile) => shape[tile]) : [];
  });
  const span = (side: 'u' | 'v', length: number) =>
    ((Math.max(...known.map((each) => each[side])) - Math.min(...known.map((each) => each[side]))) *
      Math.max(grid.frame.width, grid.frame.height)) /
    length;
  return (
    agreeing.length > LEAST_SHARE * known.length &&
    radiusOf(expected[place.tiles[0]]) > (1 - TOLERANCE) * place.amplitudePx &&
    Math.min(span('u', grid.frame.width), span('v', grid.frame.height)) > LEAST_SPAN
  );
}
