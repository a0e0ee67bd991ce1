// The pulse meter against a contact sensor: a still face whose skin changes color as real skin was recorded to.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createMeter } from '../../src/engine/index.ts';
import { clipPath } from './clips.js';
import { PYTHON } from './python.js';

export const SIZE = { width: 264, height: 296 };
export const TRACES = ['1-cheeks', '1-forehead', '2-cheeks', '2-forehead'];

const contactPath = (name) => clipPath(`../contact/${name}.csv`);

/** The sensor's mean rate over the ten seconds before a time, a minute. */
export function contactRate(trace) {
  const beats = readFileSync(contactPath(`${trace[0]}-beats`), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map(Number);
  return (time) => {
    const last = beats.filter((at) => at >= time - 10 && at <= time);
    return (60 * (last.length - 1)) / (last.at(-1) - last[0]);
  };
}

/** At 30 fps. Each is valid until the next. */
export async function* contactFrames(trace) {
  const args = [
    'test/bench/contact_footage.py',
    clipPath('face.mp4'),
    contactPath(trace),
    SIZE.width,
    SIZE.height,
  ];
  const { stdout } = spawn(PYTHON, args.map(String), { stdio: ['ignore', 'pipe', 'inherit'] });
  const frame = Buffer.alloc(1.5 * SIZE.width * SIZE.height);
  let filled = 0;
  for await (const chunk of stdout)
    for (let from = 0; from < chunk.length; ) {
      const copied = chunk.copy(frame, filled, from);
      from += copied;
      filled = (filled + copied) % frame.length;
      if (filled === 0) yield frame;
    }
}

/**
 * A reading twice a second from the tenth, with its error against the sensor's last ten seconds. NaN is withheld.
 * The meter starts anew after each `runSeconds`.
 */
export async function contactReadings(trace, runSeconds = 600) {
  const rateAt = contactRate(trace);
  const meter = await createMeter({ kind: 'pulse', ...SIZE });
  const taken = [];
  let count = 0;
  for await (const frame of contactFrames(trace)) {
    const time = count / 30;
    meter.push(frame, 1e6 * (time % runSeconds));
    if (count++ % 15 > 0 || time % runSeconds < 10) continue;
    const { hz = Number.NaN, confidence } = meter.read();
    taken.push({ confidence, error: Math.abs(60 * hz - rateAt(time)) });
  }
  return taken;
}

/** Shares that are within 5 a minute, and over 10 out. */
export const contactScore = (taken) => ({
  right: taken.filter(({ error }) => error < 5).length / taken.length,
  wrong: taken.filter(({ error }) => error > 10).length / taken.length,
});
