import { expect, test } from 'vitest';
import { interpret } from '../../src/engine/auto/analysis.ts';

const FACE = { x: 0.45, y: 0, width: 0.1, height: 0.15 };
const [CHEST, FAR] = [0.45, 0.9].map((x) => ({ x, y: 0.4, width: 0.1, height: 0.1 }));
const PULSE = { state: 'ok', hz: 1.2, confidence: 0.9, doubts: [] };
const NO_PULSE = { state: 'no-signal', reason: 'None.' };

const mode = (hz, amplitudePx, region = CHEST) => ({
  summary: { kind: 'steady', hz, amplitudePx, region, confidence: 0.9, doubts: [] },
  margin: 25,
  place: { movement: { x: [0, 0], y: [amplitudePx, 0] } },
});

const analysisOf = (modes, person) =>
  interpret({
    watched: { frames: 900, seconds: 30 },
    grid: { frame: { width: 640, height: 480 }, tiles: [CHEST] },
    movement: { modes, artifacts: [] },
    breaths: [],
    person: { faces: [], skin: [], faceAngle: 0, isCertain: true, pulse: PULSE, ...person },
  });
/** The rates that are given. */
const given = (...args) =>
  Object.fromEntries(
    Object.entries(analysisOf(...args).readings).flatMap(([kind, { hz }]) => (hz ? [[kind, hz]] : [])),
  );

test('an artery’s movement is no vibration', () => {
  for (const artery of [mode(1.2, 0.8), mode(3.6, 0.05)])
    expect(given([mode(0.2, 3), artery])).toEqual({ pulse: 1.2, breathing: 0.2 });
});

test('a shaking machine with the hue of skin has no pulse, and does not breathe', () => {
  expect(given([mode(4, 1.7), mode(0.2, 1)])).toEqual({ vibration: 4 });
});

test.each([30, 0.7])(
  'a face beside something that moves at %f Hz keeps its pulse, and hides nothing',
  (hz) => {
    expect(given([mode(hz, 1.7, FAR), mode(0.2, 1)], { faces: [FACE] })).toEqual({
      pulse: 1.2,
      breathing: 0.2,
      vibration: hz,
    });
  },
);

test('with nobody seen, a slow rise is a vibration, and breathing only in doubt', () => {
  const { readings, signals, fitting } = analysisOf([mode(0.3, 1)], { pulse: NO_PULSE });
  expect(readings.breathing).toMatchObject({ hz: 0.3, doubts: ['no-person'] });
  expect([signals.map(({ kind }) => kind), fitting]).toEqual([['vibration'], ['vibration']]);
});

test('a doubtful face is a person only with a sign of life', () => {
  const person = { faces: [FACE], isCertain: false, pulse: NO_PULSE };
  expect([mode(2, 1), mode(0.3, 1)].map((each) => analysisOf([each], person).hasPerson)).toEqual([
    false,
    true,
  ]);
});
