// Compiles the AssemblyScript kernels and embeds them in a module, so that the library
// loads its WebAssembly with no fetch and no bundler set-up.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';
import { invertLoops } from './invert-loops.js';
import { declareKernels } from './kernel-types.js';

const engine = fileURLToPath(new URL('../src/engine/', import.meta.url));
const flags =
  '--enable simd --runtime stub --importMemory --noExportMemory --noAssert --disableWarning 112 --disableWarning 201 --use abort= -O3';

let binary;
let program;
const { error, stderr } = await asc.main(
  ['kernels/index.ts', '--baseDir', engine, '--outFile', 'kernels.wasm', ...flags.split(' ')],
  {
    transforms: [
      invertLoops,
      {
        afterInitialize(initialized) {
          program = initialized;
        },
      },
    ],
    writeFile(_name, contents) {
      binary = contents;
    },
  },
);
if (error) {
  console.error(stderr.toString());
  process.exit(1);
}

// Inlining every helper keeps the kernels readable as small functions at no cost per pixel.
const module = binaryen.readBinary(binary);
const { SIMD128, BulkMemory, BulkMemoryOpt, NontrappingFPToInt, SignExt, MutableGlobals } = binaryen.Features;
module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | NontrappingFPToInt | SignExt | MutableGlobals);
binaryen.setOptimizeLevel(3);
binaryen.setShrinkLevel(0);
binaryen.setAlwaysInlineMaxSize(200);
module.optimize();

const bytes = module.emitBinary();
const memory = new WebAssembly.Memory({ initial: 1 });
const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } });
writeFileSync(`${engine}image/kernels.generated.ts`, declareKernels(program, exports));
writeFileSync(
  `${engine}image/wasm.generated.ts`,
  `export const KERNELS_BASE64: string = '${Buffer.from(bytes).toString('base64')}';\n`,
);
