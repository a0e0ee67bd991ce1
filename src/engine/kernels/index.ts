export { butterworthStart, butterworthStep } from './butterworth';
export { compose } from './compose';
export { halveBytes, i420ToRgba, rgbaToI420, splitPairs, stretchBytes, turnBytes } from './convert';
export { average, boxMean } from './meter';
export { copyRows, setScratch } from './plane';
export { addOnto, blur, expand, expandAdd, expandOnto, reduce, reduceBytes, toFloat } from './pyramid';
export { applyShift, poolProducts, shapeShift, trackShift } from './riesz';
export { gradients, limitChange, steady, tileSums } from './scene';
export { convolveHistory, offsetHistory, rebuildBins, slideBins, storeFrame } from './sliding';
