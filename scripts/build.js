// Builds the page into dist/, and the library, its types and the command into lib/.
import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import './kernels.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
await build({ logLevel: 'warn' });

// One file with fft.js inside, so that a browser can import it as it is.
await build({
  configFile: false,
  publicDir: false,
  logLevel: 'warn',
  build: {
    outDir: 'lib',
    minify: false,
    license: { fileName: 'licenses.md' },
    lib: { entry: { index: 'src/engine/index.ts', cli: 'src/cli/main.ts' }, formats: ['es'] },
    rolldownOptions: { external: [/^node:/, 'sirv'] },
  },
});
chmodSync('lib/cli.js', 0o755);

const types =
  '--ignoreConfig --declaration --emitDeclarationOnly --allowImportingTsExtensions --noCheck --outDir lib/types';
execFileSync(
  process.execPath,
  ['node_modules/typescript/bin/tsc', 'src/engine/index.ts', ...types.split(' ')],
  { stdio: 'inherit' },
);
