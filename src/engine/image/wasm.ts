import { KERNELS_BASE64, type KernelName } from './wasm.generated.ts';

/** The functions in ../kernels, where their arguments are described. A plane is passed by its `ref`. */
export type Kernels = Record<KernelName, (...numbers: number[]) => number>;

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
