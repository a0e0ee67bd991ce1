// Embeds BlazeFace's layers and weights in a module, so that it loads with no fetch, in a page and in Node.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { readOperators } from './tflite.js';

const path = createRequire(import.meta.url).resolve(
  '@mediapipe/face_detection/face_detection_short_range.tflite',
);
const operators = readOperators(readFileSync(path));
const halfFloatsOf = (tensor) => operators.find(({ output }) => output === tensor).inputs[0].data;
const weighted = operators.filter(({ name }) => name === 'convolve' || name === 'depthwise');
const layers = weighted.map(({ inputs: [input, weights], output }) => [
  output.shape[1],
  input.shape[3],
  output.shape[3],
  weights.shape[1],
]);
const weights = Buffer.concat(weighted.flatMap(({ inputs }) => inputs.slice(1).map(halfFloatsOf)));

writeFileSync(
  new URL('../src/engine/skin/face/model.generated.ts', import.meta.url),
  `export const LAYERS: number[][] = ${JSON.stringify(layers)};
export const WEIGHTS_BASE64: string = '${weights.toString('base64')}';
`,
);
