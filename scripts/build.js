// Builds the page into dist/, and the library, its types and the command into lib/.
import { execFileSync } from 'node:child_process';
import { appendFileSync, chmodSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import './generate.js';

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
    logLevel: 'warn',
    build: {
      outDir: 'lib',
      emptyOutDir: name === 'index',
      minify: false,
      license: name === 'index' && { fileName: 'licenses.md' },
      lib: { entry: { [name]: entry }, formats: ['es'] },
      rolldownOptions: { external: [/^node:/, 'sirv'], output: { codeSplitting: false } },
    },
  });
for (const folder of ['dist', 'lib'])
  for (const notice of ['face-model', 'ffmpeg'])
    appendFileSync(`${folder}/licenses.md`, `\n${readFileSync(`scripts/notices/${notice}.md`)}`);
chmodSync('lib/cli.js', 0o755);

const types =
  '--ignoreConfig --declaration --emitDeclarationOnly --allowImportingTsExtensions --noCheck --outDir lib/types';
execFileSync(
  process.execPath,
  ['node_modules/typescript/bin/tsc', 'src/engine/index.ts', ...types.split(' ')],
  { stdio: 'inherit' },
);
