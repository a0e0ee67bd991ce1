import { createMeter } from '../../src/engine/index.ts';

/** Pushes frame(time) at each of `times`, and returns a reading for every `every` seconds, and the last. */
export async function readings(options, frame, times, every = 1) {
  const meter = await createMeter(options);
  const taken = [];
  for (const [at, { time, stampUs }] of times.entries()) {
    meter.push(frame(time, at), stampUs);
    if (time >= every * (taken.length + 1) || at === times.length - 1) taken.push({ time, ...meter.read() });
  }
  return taken;
}

export const lastReading = async (options, frame, times) =>
  (await readings(options, frame, times, Infinity)).at(-1);

export const given = (taken) => taken.filter(({ state }) => state === 'ok');

/** The readings given that are further from the truth than `tolerance` a minute. */
export const wrong = (taken, perMinute, tolerance) =>
  given(taken).filter(({ hz }) => Math.abs(60 * hz - perMinute) > tolerance);
