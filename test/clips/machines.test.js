// Real things that move, through the commands.

import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { cleanUp, scratchPath } from '../support/browser.js';
import { clipPath, ffmpeg, streamOf } from '../support/clips.js';
import { jsonOf, runWith } from '../support/command.js';
import { inFractions } from '../support/dynamics.js';
import { near } from '../support/matchers.js';
import { mean, toneAmplitude } from '../support/measure.js';

afterAll(cleanUp);

const regionIn = (name, box) => Object.values(inFractions(box, streamOf(clipPath(name)))).join();
const track = (name, region) => jsonOf('track', clipPath(name), '--region', region);

function measured(name, ...options) {
  const { pulse, vibration, signals } = jsonOf('measure', clipPath(name), ...options);
  expect([pulse.state, signals.map(({ kind }) => kind)]).toEqual([
    'no-signal',
    expect.not.arrayContaining(['breathing']),
  ]);
  return vibration;
}

test.each([
  ['shaker-2hz-20mv.mp4', 2, 0.177, 0.1],
  ['shaker-2hz-100mv.mp4', 2, 0.89, 0.1],
  ['shaker-2hz-500mv.mp4', 2, 4.4, 0.1],
  ['shaker-62hz.mp4', 62, 0.05, 0.35],
  ['shaker-72hz.mp4', 72, 0.05, 0.35],
  ['pendulum.mp4', 0.624, 80, 0.1],
])('%s reads and lists %f Hz at %f px first', (name, hz, px, share) => {
  const vibration = measured(name);
  expect(vibration).toMatchObject({ hz: near(hz, 0.02), amplitudePx: near(px, share) });
  expect(jsonOf('modes', clipPath(name)).modes[0]).toMatchObject({
    hz: near(vibration.hz, 1e-3),
    amplitudePx: near(vibration.amplitudePx, 1e-3),
  });
});

test.each([
  ['shaker-2hz-20mv.mp4', '0.16,0.22,0.56,0.16', 'yPx', 2, 0.177],
  ['shaker-2hz-100mv.mp4', '0.15,0.28,0.67,0.16', 'yPx', 2, 0.89],
  ['shaker-2hz-500mv.mp4', '0.16,0.36,0.63,0.16', 'yPx', 2, 4.4],
  ['pendulum.mp4', '0.578,0.245,0.095,0.18', 'xPx', 0.6245, 80],
])('%s is tracked within a twentieth', (name, region, axis, hz, px) => {
  const { seconds, regions } = track(name, region);
  const path = seconds.map((time, at) => [time, regions[0][axis][at]]).filter(([, value]) => value !== null);
  expect(path.length).toBeGreaterThan(0.98 * seconds.length);
  expect(toneAmplitude(path, hz)).toEqual(near(px, 0.05));
});

test('the building rings down, and its top floor ends where it began', () => {
  expect(measured('ring-down.mp4')).toMatchObject({
    kind: 'decaying',
    hz: near(7.35, 0.047),
    dampingRatio: near(0.0875, 0.257),
    doubts: [],
  });
  const { xPx } = track('ring-down.mp4', regionIn('ring-down.mp4', [66, 106, 180, 20])).regions[0];
  expect(Math.min(...xPx)).toBeLessThan(-15);
  expect(Math.abs(mean(xPx.slice(-5)))).toBeLessThan(0.2);
});

test('the fridge lists both its tones, and a band picks one out', () => {
  const list = (...band) =>
    jsonOf('modes', clipPath('fridge-120fps.h264'), '--capture-fps', 120, ...band).modes.map(({ hz }) => hz);
  expect(list()).toEqual(expect.arrayContaining([near(43.4, 0.01), near(21.8, 0.01)]));
  expect(list('--low', 15, '--high', 30)).toEqual([near(21.8, 0.01)]);
});

test('the motor lists its turning speed, and its first 1,000 frames five of their six peaks', () => {
  expect(jsonOf('modes', clipPath('motor.mp4')).modes[0].hz).toEqual(near(7, 0.05));
  ffmpeg('-i', clipPath('motor.mp4'), '-frames:v', 1000, '-c', 'copy', '-an', scratchPath('start.mp4'));
  const { modes } = jsonOf('modes', 'start.mp4');
  const listed = [7.28, 14.57, 21.85, 27.3, 31.2, 36.5].filter((hz) =>
    modes.some((mode) => Math.abs(mode.hz / hz - 1) < 0.01),
  );
  expect(listed.length).toBeGreaterThanOrEqual(5);
});

test.each(['bridge.mp4', 'cattoy.mp4', 'drum.mp4'])(
  '%s has no vital sign, and its reading is its first mode',
  (name) => {
    const [first] = jsonOf('modes', clipPath(name)).modes;
    expect(measured(name).hz).toBe(first.hz);
  },
);

test('water.avi has no vital sign, no reading and no mode', () => {
  expect([measured('water.avi').state, jsonOf('modes', clipPath('water.avi')).modes]).toEqual([
    'no-signal',
    [],
  ]);
});

test('the crane’s two swings have a reading, and the list says why they are no mode', () => {
  expect(measured('crane.mp4').hz).toEqual(near(0.225, 0.11));
  expect(runWith(process.env, ['modes', clipPath('crane.mp4')]).stdout).toMatch(
    /about 0\.2\d+ Hz has too few/,
  );
});

test('modes saves a report and the shapes, and prints CSV in millimeters', () => {
  const args = [
    'modes',
    clipPath('guitar.mp4'),
    '--capture-fps',
    600,
    '--mm-per-px',
    0.5,
    '--report',
    'r.html',
    '--shapes',
    's.csv',
    '--csv',
  ];
  const [header, ...rows] = runWith(process.env, args).stdout.trim().split('\r\n');
  expect(header).toContain('Amplitude (mm peak)');
  expect(rows.length, 'three strings, and perhaps an octave').toBeOneOf([3, 4]);
  expect(readFileSync(scratchPath('r.html'), 'utf8').match(/Shape of mode/g)).toHaveLength(rows.length);
  expect(readFileSync(scratchPath('s.csv'), 'utf8').split('\r\n').length).toBeGreaterThan(1000);
  expect(runWith(process.env, args).stderr).toMatch(/exists.*--overwrite/);
});

test('track prints CSV with a row for each frame', () => {
  const args = [
    'track',
    clipPath('guitar.mp4'),
    '--region',
    '0.5,0.5,0.2,0.3',
    '--reference',
    '0.05,0.5,0.2,0.4',
    '--mm-per-px',
    2,
    '--capture-fps',
    600,
  ];
  const [header, ...rows] = runWith(process.env, args).stdout.trim().split('\r\n');
  expect([header, rows.length, Number.parseFloat(rows.at(-1))]).toEqual([
    'Time (s),Region 1 x (mm),Region 1 y (mm)',
    300,
    expect.closeTo(299 / 600, 3),
  ]);
});
