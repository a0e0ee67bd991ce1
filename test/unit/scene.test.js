import { expect, test } from 'vitest';
import { readScene } from '../../src/engine/auto/scene.ts';

const FACE = { x: 0, y: 0, width: 0.3, height: 0.3 };
const PART = { x: 0.5, y: 0.5, width: 0.2, height: 0.2 };
const CHEST = { region: PART, amplitudePx: 3, toneX: [0, 0], toneY: [3, 0] };

/** The readings that are given, where each meter alone finds its signal. */
function given(faces, hz, amplitudePx) {
  const scene = readScene({
    faces,
    isWhole: true,
    findings: {
      pulse: () => ({ reading: { state: 'ok', hz: 1.2 } }),
      breathing: () => ({ reading: { state: 'ok', hz: 0.2 }, movingRegions: [CHEST] }),
      vibration: () => ({ reading: { state: 'ok', hz }, movingRegions: [{ region: PART, amplitudePx }] }),
    },
  });
  return ['pulse', 'breathing', 'vibration'].filter((kind) => scene[kind].reading.state === 'ok');
}

test('an artery’s movement is no vibration', () => {
  expect(given([], 1.2, 0.8)).toEqual(['pulse', 'breathing']);
  expect(given([], 3.6, 0.05)).toEqual(['pulse', 'breathing']);
});

test('a shaking machine with the hue of skin has no pulse, and does not breathe', () => {
  expect(given([], 4, 1.7)).toEqual(['vibration']);
});

test('a face beside a machine keeps its pulse', () => {
  expect(given([FACE], 30, 1.7)).toEqual(['pulse', 'breathing', 'vibration']);
});
