import { expect, test } from 'vitest';
import { Chooser } from '../../src/engine/auto/choice.ts';

const PULSE = { kind: 'pulse', hz: 1.1, amplitude: 0.003 };
const SLEEPER = { ...PULSE, isOfSleeper: true };
const BREATHING = { kind: 'breathing', hz: 0.3, amplitude: 0.4 };

/** The kind that is shown after each [seconds, signals]. */
function shown(...moments) {
  const chooser = new Chooser();
  return moments.map(([seconds, signals]) => {
    chooser.consider({ signals, readings: { pulse: { state: 'ok' } }, faces: [{}], isWhole: false }, seconds);
    return chooser.chosen?.kind;
  });
}

test('a choice holds until its signal has been gone for ten seconds', () => {
  expect(shown([0, [PULSE]], [9, [BREATHING]], [11, [BREATHING]], [12, [PULSE, BREATHING]])).toEqual([
    'pulse',
    'pulse',
    'breathing',
    'breathing',
  ]);
});

test('a sleeper’s pulse waits for the breathing, and is shown if none comes', () => {
  expect(shown([7, [SLEEPER]], [9, [BREATHING, SLEEPER]])).toEqual([undefined, 'breathing']);
  expect(shown([7, [SLEEPER]], [16, [SLEEPER]])).toEqual([undefined, 'pulse']);
});
