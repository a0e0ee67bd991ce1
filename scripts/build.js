// Builds the page into dist/, and the library, its types and the command into lib/.
import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import './generate.js';
import { notePackages, writeLicenses } from './licenses.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
await build({ logLevel: 'warn' });

// The library is one file with all that it needs inside, so that a browser can import it as it is.
for (const [name, entry] of [
  ['index', 'src/engine/index.ts'],
  ['cli', 'src/cli/main.ts'],
  ['ffmpeg-worker', 'src/cli/ffmpeg/wasm.worker.ts'],
])
  await build({
    configFile: false,
    publicDir: false,
    plugins: [notePackages()],
    logLevel: 'warn',
    build: {
      outDir: 'lib',
      emptyOutDir: name === 'index',
      minify: false,
      lib: { entry: { [name]: entry }, formats: ['es'] },
      rolldownOptions: { external: [/^node:/, 'sirv'], output: { codeSplitting: false } },
    },
  });
for (const folder of ['dist', 'lib']) writeLicenses(`${folder}/licenses.md`);
chmodSync('lib/cli.js', 0o755);

const types =
  '--ignoreConfig --declaration --emitDeclarationOnly --allowImportingTsExtensions --noCheck --outDir lib/types';
execFileSync(
  process.execPath,
  ['node_modules/typescript/bin/tsc', 'src/engine/index.ts', ...types.split(' ')],
  { stdio: 'inherit' },
);
