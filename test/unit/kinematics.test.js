import fc from 'fast-check';
import { expect, test } from 'vitest';
import { amplitudeSpectrum, differentiate, rmsVelocity } from '../../src/engine/modal-analysis/kinematics.ts';
import { phaseLead } from '../../src/engine/modal-analysis/parts.ts';
import { resampleEvenly } from '../../src/engine/modal-analysis/trajectory.ts';
import { movementIn, strongestResponse } from '../../src/engine/modal-analysis/wave-tone.ts';
import { near } from '../support/matchers.js';
import { difference, peak } from '../support/measure.js';
import { holds } from '../support/property.js';
import { normal, TAU } from '../support/scenes.js';

const wave = (value) => Float64Array.from({ length: 500 }, (_, at) => value(at));
const anyCycles = fc.integer({ min: 20, max: 450 }).map((each) => each / 1000);

test('derivatives are those of the formula, up to near half the rate', () =>
  holds(30, anyCycles, async (cycles) => {
    const omega = TAU * cycles;
    for (const order of [1, 2]) {
      const wanted = wave((at) => omega ** order * Math.sin(omega * at + (order * Math.PI) / 2));
      const found = differentiate(
        wave((at) => 3 + Math.sin(omega * at)),
        order,
        0.5,
      );
      expect(peak(difference(found, wanted).slice(100, -100)) / omega ** order).toBeLessThan(0.02);
    }
  }));

test('the spectrum, the fitted tone and the overall velocity agree on one tone along any direction', () =>
  holds(30, anyCycles, fc.integer({ min: 0, max: 180 }), async (cycles, degrees) => {
    const gaussian = normal(degrees + 1);
    const waves = [Math.cos, Math.sin].map((part) =>
      wave((at) => 0.34 * part((degrees * Math.PI) / 180) * Math.sin(TAU * cycles * at) + 0.003 * gaussian()),
    );
    const amplitudes = [
      Math.max(...amplitudeSpectrum(waves, 1).amplitudes),
      movementIn(waves, strongestResponse(waves)).amplitudePx,
      (Math.SQRT2 * rmsVelocity(waves, 0.01, cycles + 0.02)) / (TAU * cycles),
    ];
    for (const amplitude of amplitudes) expect(Math.abs(amplitude / 0.34 - 1)).toBeLessThan(0.025);
  }));

test('the overall velocity leaves out the tracker’s noise, and keeps a knock', () => {
  const gaussian = normal(2);
  const speedOf = (value) => rmsVelocity([wave((at) => value(at) + 0.1 * gaussian())], 0.004, 0.5);
  expect(speedOf((at) => Math.sin(0.05 * at))).toEqual(near(0.05 / Math.SQRT2, 0.15));
  const knock = (at) => (at > 240 ? 30 * Math.exp((240 - at) / 5) * Math.sin(0.6 * (at - 240)) : 0);
  expect(speedOf(knock)).toBeGreaterThan(0.8);
});

test('a gap stays a gap', () => {
  const velocity = differentiate(
    wave((at) => (at === 250 ? Number.NaN : at / 2)),
    1,
    0.1,
  );
  expect([...velocity.slice(249, 252)]).toEqual([expect.closeTo(0.5), Number.NaN, expect.closeTo(0.5)]);
});

test('phase is taken along a common axis', () => {
  const line = (degrees, lead = 0) => {
    const [x, y] = [Math.cos, Math.sin].map((part) =>
      [Math.cos(lead), Math.sin(lead)].map((each) => each * part((degrees * Math.PI) / 180)),
    );
    return { x, y };
  };
  const orbit = (error) => ({ x: [1 + error, error], y: [error, 1 - error] });
  expect(phaseLead(line(-40), line(-50))).toBeCloseTo(0);
  expect(phaseLead(line(40, 1), line(50))).toBeCloseTo(1);
  expect(Math.abs(phaseLead(line(220), line(50)))).toBeCloseTo(Math.PI);
  expect(phaseLead(orbit(0.02), orbit(-0.02))).toBeCloseTo(0, 1);
  expect(phaseLead(line(0), line(90))).toBeUndefined();
});

test('frames that fall to half their rate are put on one grid', () => {
  const seconds = Float64Array.of(0, 1, 2, 3, 4, 5, 7, 9, 11);
  const { rate, waves } = resampleEvenly(seconds, [seconds.map((time) => 2 * time)]);
  expect([rate, [...waves[0]]]).toEqual([1, Array.from({ length: 12 }, (_, at) => expect.closeTo(2 * at))]);
});
