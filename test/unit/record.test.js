// The detector, the second witness and the choice of signal, on records built by hand.
import { deserialize, serialize } from 'node:v8';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PARAMETERS } from '../../src/engine/modal-analysis/parameters.ts';
import { findPeriod } from '../../src/engine/signal/period.ts';
import { describeArtifacts, describeNoModes } from '../../src/text/mode-table.ts';
import { near } from '../support/matchers.js';
import { holds } from '../support/property.js';
import { analysisOf, handRecord, modesOf, tone } from '../support/records.js';
import { normal, TAU } from '../support/scenes.js';

const onTheLeft = (wave) => (time, column) => (column < 3 ? wave(time) : 0);
const twitch = (hz) => (time) => Math.max(0, Math.sin(TAU * hz * time) - 0.3) ** 2 / 0.49;

test('noise has no mode and no signal', () => {
  for (let seed = 1; seed <= 12; seed++) expect(analysisOf(handRecord({ seed })).signals).toEqual([]);
});

test('any tone is found, with its size and place', () =>
  holds(12, fc.integer({ min: 5, max: 140 }), fc.integer({ min: 1, max: 100 }), async (tenths, size) => {
    const [hz, px] = [tenths / 10 + 0.013, size / 100];
    expect(modesOf({ move: onTheLeft(tone(px, hz)), seed: size })).toMatchObject([
      { kind: 'steady', hz: near(hz, 0.01), amplitudePx: near(px, 0.1), region: { x: 0 }, doubts: [] },
    ]);
  }));

test('a saved record gives the same findings, and the parameters decide them', () => {
  const record = handRecord({
    move: (time, column) => tone(...(column < 3 ? [0.5, 4.1] : [0.1, 9.3]))(time),
  });
  const saved = serialize(record);
  expect(analysisOf(deserialize(saved))).toEqual(analysisOf(record));
  expect(record, 'it is left as it was').toEqual(deserialize(saved));
  const count = (faintest) => analysisOf(record, { ...PARAMETERS, faintest }).movement.modes.length;
  expect([count(0.1), count(0.3)]).toEqual([2, 1]);
});

test('the period of any waveform is found in noise', () =>
  holds(30, fc.integer({ min: 60, max: 900 }), fc.boolean(), async (tenths, isTwitch) => {
    const [cycles, gaussian] = [10 / tenths, normal(tenths)];
    const wave = isTwitch ? twitch(cycles) : tone(1, cycles);
    const signals = [0, 3, 7].map((lead) =>
      Float64Array.from({ length: 300 }, (_, at) => wave(at + lead) + 0.1 * gaussian() + at / 500),
    );
    expect(findPeriod(signals, 2.2).cycles).toEqual(near(cycles, 0.04));
  }));

test('three twitches have their own rate, and its harmonics point to it', () => {
  const [first, ...others] = modesOf({ move: onTheLeft((time) => 3 * twitch(0.625)(time)), length: 150 });
  expect(first).toMatchObject({ hz: near(0.625, 0.02), harmonicOf: undefined });
  for (const { harmonicOf } of others) expect(harmonicOf.mode).toBe(0);
});

test('a ring at the end of a larger movement is found by itself, with its times', () => {
  const bend = (time) =>
    30 * Math.exp(-(((time - 5) / 2) ** 4)) + (time < 9 ? 3 * Math.sin((TAU * time) / 3) : 0);
  const ring = (time) => (time > 9 ? tone(1.5, 2.26)(time - 9) : 0);
  expect(modesOf({ move: onTheLeft((time) => bend(time) + ring(time)) })).toContainEqual(
    expect.objectContaining({
      hz: near(2.26, 0.02),
      amplitudePx: near(1.5, 0.15),
      startSeconds: near(9, 0.1),
    }),
  );
});

test('a swing that every tile loses is read from the thumbnail', () => {
  const shade = (time, x, y) => 90 * Math.exp(-((x - 64 - tone(45, 1.3)(time)) ** 2 + (y - 48) ** 2) / 120);
  const move = (_, __, row) => (row > 1 && row < 4 ? Number.NaN : 0);
  expect(modesOf({ move, shade })[0]).toMatchObject({ hz: near(1.3, 0.01), amplitudePx: near(45, 0.15) });
});

test('a hand that passes beside such a swing does not change its size', () => {
  const blob = (x, y) => 90 * Math.exp(-(x * x + y * y) / 120);
  const shade = (time, x, y) =>
    blob(x - 64 - tone(45, 1.3)(time), y - 48) +
    (time < 3 ? 2 * blob(x - 64 - 50 * Math.sin(9 * time ** 2), y - 8) : 0);
  const move = (_, __, row) => (row < 4 ? Number.NaN : 0);
  expect(modesOf({ move, shade })[0]).toMatchObject({ hz: near(1.3, 0.01), amplitudePx: near(45, 0.15) });
});

test('a fundamental goes before its harmonic, though a faint half order lies below both', () => {
  const move = (time, column) => [tone(0.1, 2), tone(0.8, 4), tone(1, 8)][column >> 1]?.(time) ?? 0;
  expect(modesOf({ move })).toMatchObject([4, 8, 2].map((hz) => ({ hz: near(hz, 0.01) })));
});

test('what shimmers in place has a rate and a doubt, and what is switched has neither', () => {
  const gaussian = normal(5);
  const inCorner = (wave) => (time, x, y) => (x < 48 && y < 32 ? wave(time + (x * y) / 1e3) : 0) + gaussian();
  expect(modesOf({ shade: inCorner(tone(2, 4.3)) })).toMatchObject([
    { hz: near(4.3, 0.01), doubts: ['unexplained'] },
  ]);
  expect(modesOf({ shade: inCorner((time) => 80 * Math.sign(tone(1, 1.1)(time))) })).toEqual([]);
});

test('a tone beside a larger change that does not repeat says so', () => {
  const gaussian = normal(8);
  const shade = (_, x, y) => (x > 96 && y > 64 ? 40 * gaussian() : 0);
  expect(
    analysisOf(handRecord({ move: onTheLeft(tone(0.05, 6.1)), shade })).readings.vibration,
  ).toMatchObject({
    hz: near(6.1, 0.01),
    doubts: ['unexplained'],
  });
});

test.each([
  [25, 30],
  [24, 30],
  [25, 29.97],
  [30, 60],
  [24, 60],
])('footage filmed at %d fps and stored at %d has one mode, and a word about the repeats', (filmed, fps) => {
  const timeOf = (at) => Math.floor((at * filmed) / fps + 0.01) / filmed;
  const { movement } = analysisOf(handRecord({ move: onTheLeft(tone(0.5, 4.1)), fps, timeOf }));
  expect(movement.modes).toMatchObject([{ summary: { hz: near(4.1, 0.003), amplitudePx: near(0.5, 0.03) } }]);
  expect(movement.artifacts).toContainEqual({ cause: 'repeats', hz: near(fps - filmed, 0.01) });
  expect(describeArtifacts(movement)).toMatch(/repeats \d+ frames a second/);
});

test.each([3, 3.75, 5, 7.5])('the turning points of a swing at %d Hz are no repeats', (hz) => {
  const move = onTheLeft((time) => tone(6, hz)(time + 1 / 60 + 1 / (4 * hz)));
  expect(analysisOf(handRecord({ move })).movement.artifacts).toEqual([]);
});

test('a tone does not hide a sag, in another place or in its own', () => {
  const sag = (time) => 0.4 * (1 + Math.tanh(time - 6));
  for (const first of [0, 5]) {
    const move = (time, column) =>
      onTheLeft(tone(0.3, 4.3))(time, column) + (column >= first && column < first + 3 ? sag(time) : 0);
    expect(analysisOf(handRecord({ move })).signals).toMatchObject([
      { kind: 'vibration', hz: near(4.3, 0.01) },
      { course: 'sag', amplitude: near(0.8, 0.15) },
    ]);
  }
});

test.each([
  ['a hand’s shake', (time) => tone(1, 8.9)(time)],
  ['a knock on the tripod', (time) => (time > 3 ? Math.exp(3 - time) * tone(2, 8.9)(time - 3) : 0)],
])('a part goes before %s', (_, camera) => {
  const move = (time, column) => camera(time) + onTheLeft(tone(0.2, 3.7))(time, column);
  expect(modesOf({ move })).toMatchObject([
    { hz: near(3.7, 0.01), doubts: [] },
    { hz: near(8.9, 0.01), doubts: ['camera'] },
  ]);
});

test('a machine that fills the frame goes before its harmonic, though it may be the camera', () => {
  const move = (time, column, row) => tone(0.5, 4)(time) + (column < 2 && row < 2 ? tone(0.1, 12)(time) : 0);
  expect(modesOf({ move })).toMatchObject([{ doubts: ['camera'] }, { harmonicOf: { mode: 0, order: 3 } }]);
});

test('in compressed footage, a machine that fills the frame goes before a tenth as much elsewhere, and after a third', () => {
  const firstHz = (px) => {
    const record = handRecord({
      move: (time, column) => tone(1.5, 4.1)(time) + onTheLeft(tone(px, 6.7))(time, column),
    });
    const gaussian = normal(3);
    const frameDifference = record.frameDifference.map((usual) => usual * Math.exp(gaussian() / 2));
    return analysisOf({ ...record, frameDifference }).readings.vibration.hz;
  };
  expect([0.15, 0.5].map(firstHz)).toEqual([near(4.1, 0.01), near(6.7, 0.01)]);
});

test('a missing frame in a tone is no jolt', () => {
  const record = handRecord({
    move: (time) => (Math.round(30 * time) === 100 ? Number.NaN : tone(0.5, 5)(time)),
  });
  record.frameDifference[100] = Number.NaN;
  expect(analysisOf(record).signals.map(({ kind }) => kind)).toEqual(['vibration']);
});

test('no chain of harmonics is a circle', () => {
  const move = (time, column) => [tone(1, 12), tone(0.2, 6), tone(0.05, 3)][column % 3](time);
  const modes = modesOf({ move });
  expect(modes).toHaveLength(3);
  for (const { hz, harmonicOf } of modes) expect(harmonicOf ? modes[harmonicOf.mode].hz : 0).toBeLessThan(hz);
});

test('a clip that is too short says so, for its modes too', () => {
  expect(describeNoModes(analysisOf(handRecord({ length: 40 })).readings.vibration)).toMatch(/too short/);
});
