import { KERNELS_BASE64 } from './wasm.generated.ts';

type KernelName =
  | 'setScratch'
  | 'copyRows'
  | 'toFloat'
  | 'reduceBytes'
  | 'reduce'
  | 'blur'
  | 'expand'
  | 'expandAdd'
  | 'expandOnto'
  | 'addOnto'
  | 'storeFrame'
  | 'slideBins'
  | 'rebuildBins'
  | 'convolveHistory'
  | 'offsetHistory'
  | 'butterworthStart'
  | 'butterworthStep'
  | 'poolProducts'
  | 'trackShift'
  | 'shapeShift'
  | 'applyShift'
  | 'gradients'
  | 'tileSums'
  | 'steady'
  | 'limitChange'
  | 'compose'
  | 'average'
  | 'boxMean'
  | 'halveBytes'
  | 'splitPairs'
  | 'stretchBytes'
  | 'i420ToRgba'
  | 'turnBytes'
  | 'rgbaToI420';

/** The functions in ./kernels, where their arguments are described. A plane is passed by its `ref`. */
export type Kernels = Record<KernelName, (...numbers: number[]) => void>;

let compiled: Promise<WebAssembly.Module> | undefined;

export function loadKernels(): Promise<WebAssembly.Module> {
  compiled ??= WebAssembly.compile(Uint8Array.from(atob(KERNELS_BASE64), (char) => char.charCodeAt(0))).catch(
    (cause) => {
      throw new Error(
        'Eulerscope needs WebAssembly with SIMD. Use a current browser, or Node 20.19 or later.',
        { cause },
      );
    },
  );
  return compiled;
}
