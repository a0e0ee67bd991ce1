// Real pictures that sag, swing, ring, and speed up, against their truth and a plain tracker.

import { afterAll, describe, expect, test } from 'vitest';
import * as library from '../../src/engine/index.ts';
import { cleanUp } from '../support/browser.js';
import { dynamicScene, trackingError } from '../support/dynamics.js';
import { near } from '../support/matchers.js';

afterAll(cleanUp);

describe.each([
  [
    'baby',
    {
      modes: [
        [8.3, 0.02],
        [37, 0.01],
        [91, 0.006],
      ],
    },
    { resonance_hz: 28 },
  ],
  [
    'face',
    {
      modes: [
        [11.2, 0.03],
        [44, 0.012],
        [78, 0.008],
      ],
    },
    { resonance_hz: 35 },
  ],
  [
    'crane',
    {
      modes: [
        [6.1, 0.025],
        [29.5, 0.015],
        [102, 0.005],
      ],
    },
    { resonance_hz: 22 },
  ],
])('on %s', (picture, tap, runUp) => {
  async function tracked(kind, options) {
    const scene = dynamicScene(picture, kind, { ...options, scored: true });
    expect(await trackingError(library, scene)).toBeLessThanOrEqual(1.25 * scene.truth.sketchErrorPx);
    return scene.clip;
  }

  test('a sag is tracked, and named', async () => {
    const { signals } = await library.analyzeClip(await tracked('sag'));
    expect(signals).toContainEqual(expect.objectContaining({ course: 'sag', amplitude: near(0.36, 0.2) }));
  });

  test('a swing of 40 px is tracked and read, and needs no magnifying', async () => {
    const { readings, settings } = await library.analyzeClip(await tracked('swing'));
    expect(readings.vibration).toMatchObject({ hz: near(0.9, 0.01), amplitudePx: near(40, 0.1) });
    expect(settings.amplification).toBe(0);
  });

  test('a part is tracked against the ground on a handheld camera, and is listed first', async () => {
    const { modes } = await library.findModes(await tracked('handheld'));
    expect(modes[0].doubts).not.toContain('camera');
  });

  test('a tap is tracked, and gives its three modes and no other', async () => {
    const { modes } = await library.findModes(await tracked('tap', tap));
    expect(modes.toSorted((a, b) => a.hz - b.hz)).toMatchObject(
      tap.modes.map(([hz, ratio]) => ({
        kind: 'decaying',
        hz: near(hz, 0.005),
        dampingRatio: near(ratio, 0.1),
      })),
    );
  });

  test('a run-up is tracked, and names its resonance', async () => {
    const { modes } = await library.findModes(await tracked('run_up', runUp));
    expect(modes[0]).toMatchObject({ kind: 'sweep', isResonance: true, hz: near(runUp.resonance_hz, 0.04) });
  });
});

test.each([
  [
    'guitar',
    [
      [2.1, 0.02],
      [5.7, 0.015],
    ],
  ],
  [
    'face',
    [
      [1.6, 0.03],
      [7.4, 0.01],
    ],
  ],
])('%s in the wind gives its two modes', async (picture, modes) => {
  expect((await library.findModes(dynamicScene(picture, 'ambient', { modes }).clip)).modes).toMatchObject(
    modes.map(([hz, ratio]) => ({ kind: 'random', hz: near(hz, 0.02), dampingRatio: near(ratio, 0.5) })),
  );
});

test.each([
  ['baby', 49, 25],
  ['crane', 67, 16],
])(
  '%s shaken at %i Hz on a rolling shutter is one alias, which the readout time resolves',
  async (picture, hz, readoutMs) => {
    const { clip } = dynamicScene(picture, 'rolling', { hz, readout_ms: readoutMs });
    expect((await library.findModes({ ...clip, readoutMs })).modes).toMatchObject([
      { trueHz: near(hz, 0.002), amplitudePx: near(0.3, 0.1) },
    ]);
    const { vibration } = (await library.analyzeClip(clip)).readings;
    expect(vibration.doubts).toContain('alias');
    expect(vibration.confidence).toBeLessThanOrEqual(0.5);
  },
);
