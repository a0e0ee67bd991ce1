// Lays FFmpeg's WebAssembly build beside the page, as a program of its own. The binary goes inside a
// script, since the page's policy allows it no fetch.
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

const from = (path) => new URL(`../node_modules/@ffmpeg/core/${path}`, import.meta.url);
const { version } = JSON.parse(readFileSync(from('package.json')));
const to = (name) => new URL(`../public/ffmpeg-${version}/${name}`, import.meta.url);

mkdirSync(to(''), { recursive: true });
cpSync(from('dist/esm/ffmpeg-core.js'), to('core.js'));
cpSync(new URL('notices/ffmpeg.md', import.meta.url), to('license.md'));
if (!existsSync(to('binary.js')))
  writeFileSync(
    to('binary.js'),
    `export default '${gzipSync(readFileSync(from('dist/esm/ffmpeg-core.wasm'))).toString('base64')}';\n`,
  );
