// The built package against what releases fd69e15, 5d4e1cd and 19a226c answered. Add cases; never change the record.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import * as library from '../../lib/index.js';
import { readLink } from '../../src/text/link.ts';
import { COMMAND_LINES, commandAnswer, LATER_LINKS, modesAnswer } from '../compatibility/analyses.js';
import { LINKS, MAGNIFIERS, METERS, magnified, measured } from '../compatibility/cases.js';
import { CSV_LINES, clipAnswers, headerOf, JSON_LINES } from '../compatibility/clips.js';
import { ANSWERS, CLIP_ANSWERS, LATER_ANSWERS, recorded } from '../compatibility/release.js';
import { near } from '../support/matchers.js';
import { difference, rms } from '../support/measure.js';

test('the released exports are there', () => {
  expect(Object.keys(library)).toEqual(
    expect.arrayContaining([...ANSWERS.exports, ...LATER_ANSWERS.exports, ...CLIP_ANSWERS.exports]),
  );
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

/** How far a figure may have moved. Any other number is a measure of quality or a choice of Auto's, and only has to be there. */
const TOLERANCES = {
  hz: 0.002,
  amplitudePx: 0.15,
  low: 0.02,
  high: 0.02,
  fps: 1e-4,
  frameCount: 0,
  frames: 0,
  pictureBytes: 0,
};

function alike(then, key) {
  if (typeof then === 'number')
    return key in TOLERANCES ? near(then, TOLERANCES[key] + 1e-9) : expect.any(Number);
  if (key === 'reason') return expect.any(String);
  if (typeof then !== 'object' || then === null) return then;
  return Array.isArray(then)
    ? then.map((each) => alike(each))
    : Object.fromEntries(Object.entries(then).map(([name, value]) => [name, alike(value, name)]));
}

test('findModes gives the released fields', async () => {
  expect(await modesAnswer(library)).toMatchObject(alike(LATER_ANSWERS.modes));
});

test.each(COMMAND_LINES)('%s gives the released fields', async (line) => {
  expect(await commandAnswer('lib/cli.js', line)).toMatchObject(alike(LATER_ANSWERS.commands[line]));
});

test.each(LATER_LINKS)('?%s means what it meant', (link) => {
  expect(readLink(link).params).toMatchObject(LATER_ANSWERS.links[link]);
});

test('analyzeClip, magnifyClip and trackRegions give the released fields', async () => {
  expect(await clipAnswers(library)).toMatchObject(alike(CLIP_ANSWERS.clips));
});

test.each(JSON_LINES)('%s gives the released fields', async (line) => {
  expect(await commandAnswer('lib/cli.js', line)).toMatchObject(alike(CLIP_ANSWERS.commands[line]));
});

test.each(CSV_LINES)('%s starts with the released columns', async (line) => {
  const released = CLIP_ANSWERS.columns[line];
  expect((await headerOf('lib/cli.js', line)).slice(0, released.length)).toEqual(released);
});
