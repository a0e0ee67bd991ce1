// The built package against what release fd69e15 answered. Add cases; never change the record.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import * as library from '../../lib/index.js';
import { readLink } from '../../src/text/link.ts';
import { LINKS, MAGNIFIERS, METERS, magnified, measured } from '../compatibility/cases.js';
import { ANSWERS, recorded } from '../compatibility/release.js';
import { difference, rms } from '../support/measure.js';

test('the released exports are there', () => {
  expect(Object.keys(library)).toEqual(expect.arrayContaining(ANSWERS.exports));
});

test.each(Object.keys(MAGNIFIERS))('%s gives the released picture within half a level', async (name) => {
  expect(rms(difference(recorded(`${name}.yuv`), await magnified(library, name)))).toBeLessThan(0.5);
});

test.each(Object.keys(METERS))('the meter gives the released reading: %s', async (name) => {
  const [then, now] = [ANSWERS.readings[name], await measured(library, name)];
  expect(now.state).toBe(then.state);
  for (const [key, value] of Object.entries(then)) expect(now[key]).toBeTypeOf(typeof value);
  for (const key of ['hz', 'amplitudePx'].filter((each) => each in then))
    expect(Math.abs(now[key] / then[key] - 1)).toBeLessThan(0.02);
});

test.each(LINKS)('?%s means what it meant', (link) => {
  const { params } = readLink(link);
  expect(params).toMatchObject(ANSWERS.links[link]);
  expect(params.settings).toEqual(ANSWERS.links[link].settings);
});

test('the released flags work', async () => {
  const run = (flag) => spawnSync(process.execPath, ['lib/cli.js', flag], { encoding: 'utf8' }).stdout;
  for (const flag of ['--version', '-v']) expect(run(flag)).toMatch(/^\d+\.\d+\.\d+\n$/);
  for (const flag of ['--help', '-h']) expect(run(flag)).toContain('--port');
  const server = spawn(process.execPath, ['lib/cli.js', '--port', '0', '--no-open']);
  onTestFinished(() => server.kill());
  const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(await once(server.stdout, 'data'));
  expect(await (await fetch(url)).text()).toContain('<title>Eulerscope');
});
