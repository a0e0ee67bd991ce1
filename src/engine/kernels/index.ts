export { halveBytes, i420ToRgba, rgbaToI420, splitPairs, stretchBytes, turnBytes } from './image/convert';
export { demosaic } from './image/demosaic';
export { boxMean, quarterBytes } from './image/means';
export { addOnto, expandOnto } from './image/overlay';
export { copyBytes, halveSmoothly, repeatEdges, smoothBytes } from './image/pad';
export { copyRows, setScratch } from './image/plane';
export { blurLayers, expand, expandAdd, reduce, reduceBytes, toFloat } from './image/pyramid';
export { resample } from './image/resample';
export { fitSpline, resampleSpline } from './image/spline';
export { amplifyField, overrunField, unfoldField } from './image/unfold';
export { applyShift, poolProducts, shapeShift, trackShift } from './methods/riesz';
export { addBytes, addSteps, wholeSteps } from './modes/sums';
export { BLOCK_BYTES } from './movement/block';
export { blendLayers, measureNoise, projectShape, removeCamera, removeShape } from './movement/components';
export {
  capEquations,
  doubleField,
  halveEquations,
  linkCells,
  relaxField,
  typicalMovement,
  weighEquations,
} from './movement/field';
export { STEP_LAYERS, STRUCTURE_TENSOR } from './movement/layers';
export { extendPaths, listMoves, MEAN_STRUCTURE_TENSOR, seedBackground } from './movement/paths';
export { scaleField, sumScales } from './movement/scales';
export { classifyBlocks, renewGradients, sumStillSteps } from './movement/steps';
export { gradients, tileSums } from './movement/tiles';
export { sumMatchedSteps } from './movement/travel';
export { compose } from './runner/compose';
export { limitChange, steady } from './scene/steady';
export { butterworthStart, butterworthStep } from './signal/butterworth';
export { carrySamples } from './signal/carry';
export { convolveHistory, offsetHistory, rebuildBins, slideBins, storeFrame } from './signal/sliding';
export { addMasked, sampleLattice } from './skin/lattice';
export { addShortcut, convolve, convolveDepthwise } from './skin/network';
export { discordance } from './tracking/concordance';
export { correlate } from './tracking/correlate';
export { blendPatch, comparePatches, dotPatches, PATCH_SCALE, shiftPatch, warpPatch } from './tracking/patch';
