import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';

/** From the bottom up. A file imports from its own folder and those before it. */
const LAYERS = ['engine', 'media', 'text', 'pipeline', 'state', 'ui', 'cli'];
const ENGINE = [
  'kernels',
  'settings',
  'image',
  'signal',
  'tracking',
  'record',
  'modal-analysis',
  'optical-flow',
  'skin',
  'steadying',
  'methods',
  'runner',
  'meters',
  'shapes',
  'auto',
  'clip',
];
const ENGINE_ROOT = [
  'magnifier.ts',
  'meter.ts',
  'analyze-clip.ts',
  'find-modes.ts',
  'magnify-clip.ts',
  'track-regions.ts',
  'index.ts',
];

const FILES = readdirSync('src', { recursive: true }).filter((path) => /\.tsx?$/.test(path));
const IMPORTS = FILES.flatMap((path) =>
  // Type-only imports count. The address of a worker's script is no import of its code.
  [...readFileSync(join('src', path), 'utf8').matchAll(/(?:from |import\()'(\.\.?\/[^'?]+)'/g)].map(
    ([, to]) => [path, join(dirname(path), /\.tsx?$/.test(to) ? to : `${to}.ts`)],
  ),
);

const upward = (imports, order, depth) =>
  imports.filter((paths) => {
    const [from, to] = paths.map((path) => order.indexOf(path.split(sep)[depth]));
    return to > from;
  });

test('imports point one way between the layers', () => {
  expect(IMPORTS.length).toBeGreaterThan(100);
  expect(readdirSync('src').sort()).toEqual(LAYERS.toSorted());
  expect(upward(IMPORTS, LAYERS, 0)).toEqual([]);
});

test('the commands use nothing of the page', () => {
  expect(IMPORTS.filter(([from, to]) => from.startsWith('cli') && /^(pipeline|state|ui)/.test(to))).toEqual(
    [],
  );
});

test('imports point one way inside the engine, whose root holds only the public calls', () => {
  const order = [...ENGINE, ...ENGINE_ROOT];
  expect(readdirSync('src/engine').sort()).toEqual(order.toSorted());
  const inside = IMPORTS.filter(([from]) => from.startsWith('engine'));
  expect(upward(inside, order, 1)).toEqual([]);
});

test('no file imports itself by way of others', () => {
  // Peels off files that import nothing which is left. Only circles, and what leads to them, remain.
  let left = IMPORTS;
  for (let before = 0; before !== left.length; ) {
    before = left.length;
    const importers = new Set(left.map(([from]) => from));
    left = left.filter(([, to]) => importers.has(to));
  }
  expect(left).toEqual([]);
});
