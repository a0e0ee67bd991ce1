import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const MANIFEST = JSON.parse(readFileSync('package.json'));
const SECTIONS = readFileSync('dist/licenses.md', 'utf8')
  .split(/^## (?=\S+ .*\(.+\)$)/m)
  .slice(1);

/** Every package that the source imports, but for those that are installed beside the build. */
const IMPORTED = new Set(
  readdirSync('src', { recursive: true })
    .filter((path) => /\.tsx?$/.test(path))
    .flatMap((path) => [
      ...readFileSync(`src/${path}`, 'utf8').matchAll(/(?:from |import\()'((?:@[\w-]+\/)?\w[\w.-]*)[/']/g),
    ])
    .map(([, name]) => name.replace(/^radix-ui$/, '@radix-ui/react-slider'))
    .filter((name) => !MANIFEST.dependencies[name]),
);

test('every bundled package has its notice, with the text of its license', () => {
  expect(IMPORTED.size).toBeGreaterThan(8);
  for (const name of [...IMPORTED, '@ffmpeg/core', '@mediapipe/face_detection', '@fontsource/inter'])
    expect(SECTIONS.find((section) => section.startsWith(`${name} `))?.length, name).toBeGreaterThan(700);
});

test('the package’s license expression names every license in the build', () => {
  const used = new Set(SECTIONS.map((section) => /\((.+)\)$/m.exec(section)[1]));
  expect(MANIFEST.license.split(' AND ')).toEqual(expect.arrayContaining([...used]));
});

test('each library that FFmpeg was configured with is named beside it', () => {
  const binary = readFileSync('node_modules/@ffmpeg/core/dist/esm/ffmpeg-core.wasm', 'latin1');
  const names = new Set([...binary.matchAll(/--enable-lib(?:mp3)?(\w+)/g)].map(([, name]) => name));
  const notice = readFileSync('dist/ffmpeg-0.12.10/license.md', 'utf8').toLowerCase();
  expect(names.size).toBeGreaterThan(10);
  for (const name of names) expect(notice).toMatch(new RegExp(`^\\| (lib)?${name} +\\|`, 'm'));
});
