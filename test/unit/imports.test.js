import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';

const LAYERS = ['engine', 'media', 'pipeline', 'state', 'ui'];

test('imports point one way: ui, state, pipeline, media, engine', () => {
  const layerOf = (path) => LAYERS.indexOf(path.split(sep)[0]);
  const imports = readdirSync('src', { recursive: true })
    .filter((path) => /\.tsx?$/.test(path))
    .flatMap((path) =>
      [...readFileSync(join('src', path), 'utf8').matchAll(/'(\.\.?\/[^']+)'/g)].map(([, to]) => [
        path,
        join(dirname(path), to),
      ]),
    );
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(([from, to]) => layerOf(to) > layerOf(from))).toEqual([]);
});
