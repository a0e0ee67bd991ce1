// BlazeFace (Bazarevsky et al. 2019), short range, run by our own kernels: the published runtimes need a DOM or a graphics card.
import type { Ref } from '../../image/kernels.generated.ts';
import { roundUp, Workspace } from '../../image/workspace.ts';

export const INPUT_SIDE = 128;
export const INPUT_CHANNELS = 8;

interface Model {
  /** For each layer with weights: its output's side, its input and output channels, and its kernel's side. */
  readonly layers: number[][];
  readonly weights: Float32Array;
}

interface Tensor {
  readonly ref: Ref['Tensor'];
  readonly data: number;
  readonly side: number;
  readonly channels: number;
  readonly used: number;
}

/** In fractions of the input. */
export interface Detection {
  /** The log odds that it is a face. */
  readonly score: number;
  readonly x: number;
  readonly y: number;
  readonly side: number;
  /** Of the line through the eyes, in radians. */
  readonly angle: number;
}

let model: Model | undefined;

function fromHalfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  return (bits >> 15 ? -1 : 1) * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

/** It must have resolved before a `FaceNetwork` is made. */
export async function loadFaceModel(): Promise<void> {
  const { LAYERS, WEIGHTS_BASE64 } = await import('./model.generated.ts');
  if (model) return;
  const text = atob(WEIGHTS_BASE64);
  const weights = new Float32Array(text.length / 2).map((_, at) =>
    fromHalfFloat(text.charCodeAt(2 * at) + 256 * text.charCodeAt(2 * at + 1)),
  );
  model = { layers: LAYERS, weights };
}

export class FaceNetwork {
  /** Red, green and blue from −1 to 1, in the first of each pixel's channels. */
  readonly input: Float32Array;
  private readonly space = new Workspace(0);
  private readonly steps: (() => void)[] = [];
  private readonly heads: Tensor[] = [];

  constructor(kernels: WebAssembly.Module) {
    if (!model) throw new Error('The face model has not been loaded.');
    const { space, steps } = this;
    const fills: (() => void)[] = [];
    let unread = model.weights;
    const take = (count: number) => {
      const taken = unread;
      unread = unread.subarray(count);
      return taken;
    };
    const tensor = (side: number, used: number): Tensor => {
      const channels = roundUp(used, 8);
      const data = space.reserve(4 * side * side * channels);
      return { ref: space.struct('Tensor', { data, side, channels, used }), data, side, channels, used };
    };
    const layer = (from: Tensor, [side, inputs, outputs, size]: number[], floor = -Infinity): Tensor => {
      const to = tensor(side, outputs);
      const isDepthwise = size === 3;
      const each = size * size * (isDepthwise ? 1 : inputs);
      const [weights, biases] = [take(each * outputs), take(outputs)];
      const address = space.reserve(4 * (each + 1) * to.channels);
      fills.push(() => {
        for (let out = 0; out < outputs; out++) {
          const [first, gap] = isDepthwise ? [out, to.channels] : [(out & ~7) * (each + 1) + (out & 7), 8];
          space.floats[address / 4 + first] = biases[out];
          for (let at = 0; at < each; at++)
            space.floats[address / 4 + first + gap * (at + 1)] =
              weights[isDepthwise ? at * outputs + out : out * each + at];
        }
      });
      steps.push(() =>
        space.kernels[isDepthwise ? 'convolveDepthwise' : 'convolve'](from.ref, to.ref, address, size, floor),
      );
      return to;
    };

    const [stem, ...rest] = model.layers;
    const input = tensor(INPUT_SIDE, 3);
    const trunk = [layer(input, stem, 0)];
    while (rest[0][3] === 3) {
      const [depthwise, pointwise] = rest.splice(0, 2);
      const from = trunk[trunk.length - 1];
      const to = layer(layer(from, depthwise), pointwise);
      steps.push(() => space.kernels.addShortcut(from.ref, to.ref));
      trunk.push(to);
    }
    for (const head of rest)
      this.heads.push(layer(trunk.findLast(({ side }) => side === head[0]) as Tensor, head));
    space.allocate(kernels);
    for (const fill of fills) fill();
    this.input = space.floats.subarray(input.data / 4, input.data / 4 + INPUT_SIDE ** 2 * INPUT_CHANNELS);
  }

  /** Every anchor with a score over `least`. One face gives several. */
  run(least: number): Detection[] {
    for (const step of this.steps) step();
    const { floats } = this.space;
    const found: Detection[] = [];
    for (const [scale, { data, side, channels, used }] of this.heads.slice(0, 2).entries()) {
      const boxes = this.heads[2 + scale];
      for (let cell = 0; cell < side * side; cell++) {
        for (let anchor = 0; anchor < used; anchor++) {
          const score = floats[data / 4 + cell * channels + anchor];
          if (score < least) continue;
          const [dx, dy, width, , leftX, leftY, rightX, rightY] = floats.subarray(
            boxes.data / 4 + cell * boxes.channels + 16 * anchor,
          );
          found.push({
            score,
            x: ((cell % side) + 0.5) / side + dx / INPUT_SIDE,
            y: (Math.floor(cell / side) + 0.5) / side + dy / INPUT_SIDE,
            side: width / INPUT_SIDE,
            angle: Math.atan2(rightY - leftY, rightX - leftX),
          });
        }
      }
    }
    return found;
  }
}
