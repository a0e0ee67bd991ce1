import { expect, test } from 'vitest';
import { Chooser } from '../../src/engine/auto/choice.ts';
import { rankOf } from '../../src/engine/auto/signals.ts';

const PULSE = { kind: 'pulse', hz: 1.1, amplitude: 0.003, confidence: 0.9 };
const SLEEPER = { ...PULSE, isOfSleeper: true };
const BREATHING = { kind: 'breathing', hz: 0.3, amplitude: 0.4, confidence: 0.99 };
const WEAK_BREATHING = { ...BREATHING, confidence: 0.55 };

/** The kind that is shown after each [seconds, signals]. */
function shown(moments, wants) {
  const chooser = new Chooser(wants);
  return moments.map(([seconds, found]) => {
    const signals = found.toSorted((a, b) => rankOf(b) - rankOf(a));
    chooser.consider(
      { signals, readings: { pulse: { state: 'ok' } }, hasPerson: true, isLive: true },
      seconds,
    );
    return chooser.chosen?.kind;
  });
}

test('a choice holds until its signal has been gone for ten seconds', () => {
  expect(
    shown([
      [0, [PULSE]],
      [9, [BREATHING]],
      [11, [BREATHING]],
      [12, [PULSE, BREATHING]],
      [20, [PULSE, BREATHING]],
    ]),
  ).toEqual(['pulse', 'pulse', 'breathing', 'breathing', 'breathing']);
});

test('a signal that is clearly better takes over, once it has stayed so', () => {
  expect(
    shown([
      [0, [WEAK_BREATHING]],
      [1, [PULSE, WEAK_BREATHING]],
      [3, [PULSE, WEAK_BREATHING]],
    ]),
  ).toEqual(['breathing', 'breathing', 'pulse']);
});

test('a doubtful pulse ranks under clear breathing', () => {
  expect(shown([[0, [{ ...PULSE, confidence: 0.6 }, BREATHING]]])).toEqual(['breathing']);
});

test('the kind that the user wants is shown whenever it is there', () => {
  expect(
    shown(
      [
        [0, [PULSE]],
        [1, [PULSE, WEAK_BREATHING]],
        [9, [PULSE, WEAK_BREATHING]],
      ],
      'breathing',
    ),
  ).toEqual(['pulse', 'breathing', 'breathing']);
});

test('a sleeper’s pulse waits for the breathing, and is shown if none comes', () => {
  expect(
    shown([
      [7, [SLEEPER]],
      [9, [BREATHING, SLEEPER]],
    ]),
  ).toEqual([undefined, 'breathing']);
  expect(
    shown([
      [7, [SLEEPER]],
      [16, [SLEEPER]],
    ]),
  ).toEqual([undefined, 'pulse']);
});
