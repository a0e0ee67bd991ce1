export { halveBytes, i420ToRgba, rgbaToI420, splitPairs, stretchBytes, turnBytes } from './image/convert';
export { average, boxMean } from './image/means';
export { copyRows, setScratch } from './image/plane';
export { addOnto, blur, expand, expandAdd, expandOnto, reduce, reduceBytes, toFloat } from './image/pyramid';
export { applyShift, poolProducts, shapeShift, trackShift } from './methods/riesz';
export { compose } from './runner/compose';
export { gradients, limitChange, steady, tileSums } from './scene/steady';
export { butterworthStart, butterworthStep } from './signal/butterworth';
export { convolveHistory, offsetHistory, rebuildBins, slideBins, storeFrame } from './signal/sliding';
