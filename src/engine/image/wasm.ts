import { KERNELS_BASE64 } from './wasm.generated.ts';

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
