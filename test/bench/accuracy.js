// The meters' error and coverage. The real footage comes from CLIPS_DIR.
import { mean } from '../support/measure.js';
import { everyone, poorFootage, WAYS_KEPT } from '../support/poor-footage.js';
import { given, lastReading } from '../support/readings.js';
import { normal, paint, TAU, texture, timeline } from '../support/scenes.js';
import { heading, row } from './report.js';

async function faintVibration() {
  const size = { width: 128, height: 128 };
  heading('amplitude, px', 'read, of 8 textures', 'mean error, %', 'worst error, %');
  for (const px of [0.5, 0.05, 0.005, 0.003, 0.002, 0.001]) {
    const taken = [];
    for (let seed = 1; seed <= 8; seed++) {
      const [shifted, gaussian] = [texture(size, { seed }), normal(seed)];
      const frame = (time) => {
        const shade = shifted(px * Math.sin(TAU * 17.3 * time));
        return paint(size, { luma: (x, y) => 128 + shade(x, y), noise: () => 2 * gaussian() });
      };
      taken.push(
        await lastReading({ kind: 'vibration', ...size }, frame, timeline({ fps: 120, seconds: 5 })),
      );
    }
    const errors = given(taken).map(({ amplitudePx }) => 100 * Math.abs(amplitudePx / px - 1));
    row(px, errors.length, ...(errors.length ? [mean(errors), Math.max(...errors)] : ['', '']));
  }
}

async function poorPulse(sources, way) {
  console.log();
  heading(`pulse, ${way}`, 'fault', 'given and within 6', 'over 10 out', 'mean error, per minute');
  for (const { source, fault, asked, errors } of await poorFootage(sources, way))
    row(
      source,
      fault,
      `${errors.filter((error) => error <= 6).length} of ${asked}`,
      errors.filter((error) => error > 10).length,
      errors.length ? mean(errors).toFixed(1) : '',
    );
}

export async function accuracy() {
  await faintVibration();
  const sources = everyone();
  for (const way of WAYS_KEPT) await poorPulse(sources, way);
}
