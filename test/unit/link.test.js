import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { PRESETS } from '../../src/engine/settings/presets.ts';
import { resolveSettings } from '../../src/engine/settings/resolve.ts';
import { hintsFor } from '../../src/state/hints.ts';
import { loadStored } from '../../src/state/storage.ts';
import { DEFAULT_PARAMS, PARAM_KEYS, readLink, writeLink } from '../../src/text/link.ts';
import { anySettings, holds } from '../support/property.js';

afterEach(() => vi.unstubAllGlobals());

test('any settings come back from their link', () =>
  holds(100, anySettings(2048), fc.constantFrom(...Object.keys(PRESETS)), async (settings, preset) => {
    const params = {
      ...DEFAULT_PARAMS,
      auto: 'off',
      preset,
      settings: { ...settings },
      view: 'wipe',
      camera: { width: 320, height: 240, fps: 187 },
    };
    params.regions = [{ x: 0.1, y: 0.2, width: 0.9, height: 0.35 }];
    expect(readLink(writeLink(params))).toEqual({ params, refusals: [] });
  }));

test('a region confines the effect only under its released key, and a chosen signal comes back', () => {
  for (const [link, confine] of [
    ['auto=true&region=0,0,0.5,1', true],
    ['auto=true&signal=breathing&measure=0,0,0.5,1', false],
  ]) {
    const { params } = readLink(link);
    expect([params.confine, params.regions.length, writeLink(params)]).toEqual([confine, 1, link]);
  }
});

test('any link gives valid settings', () =>
  holds(
    300,
    fc.array(
      fc.tuple(
        fc.constantFrom(...PARAM_KEYS),
        fc.oneof(fc.string(), fc.integer({ min: -5, max: 3000 }).map(String)),
      ),
    ),
    async (pairs) => {
      const { settings } = readLink(new URLSearchParams(pairs).toString()).params;
      expect(resolveSettings(settings)).toEqual(settings);
    },
  ));

test('the preset applies first, wherever it stands, and ampLevel follows the history', () => {
  expect(readLink('ampLevel=2&history=128&mirror=0&preset=live-evm&utm_source=x').params.settings).toEqual({
    ...PRESETS['live-evm'],
    history: 128,
    amplification: 32,
    mirror: false,
  });
});

test.each([
  ['amplification=2001', /amplification must be a number from -1 to 2000/],
  ['amplification=', /amplification must be/],
  ['preset=constructor', /preset must be one of/],
  ['limit=constructor', /limit must be true or false/],
  ['low=3&high=1', /low must be from 0 to high/],
  ['ampLevel=51', /ampLevel must be a number from 0 to 50/],
  ['camera=fast', /camera must be a mode/],
  ['region=0,0,2,1', /region must be/],
])('%s is refused, and gives the default', (link, message) => {
  // A link that names a setting has the library's default preset under it, not Auto.
  const params = /^(camera|region)=/.test(link) ? DEFAULT_PARAMS : readLink('preset=pulse').params;
  expect(readLink(link)).toEqual({ params, refusals: [expect.stringMatching(message)] });
});

test.each([
  [
    '{"version":1,"link":"preset=breathing&low=0.2","theme":"dark"}',
    { link: 'preset=breathing&low=0.2', theme: 'dark' },
  ],
  ...['{"version":1,"li', 'null', '[]', '{"version":1,"link":7}', '{"version":99,"link":"low=1"}', null].map(
    (text) => [text, { link: '' }],
  ),
])('stored %s loads as %o', (text, expected) => {
  vi.stubGlobal('localStorage', { getItem: () => text });
  expect(loadStored()).toEqual(expected);
});

test.each([
  [{}, []],
  [{ brightness: 20 }, [/Too dark/]],
  [{ shakeSpeed: 40 }, [/camera is moving/]],
  [{ fps: 1.5 }, [/frame rate is too low/]],
  [{ fps: 500 }, [/history is too short/]],
  [{ silence: 5 }, [/no frames/]],
])('a scene with %o gets the hints %o', (scene, hints) => {
  const stats = { fps: 30, brightness: 120, shakeSpeed: 0, silence: 0, ...scene };
  expect(hintsFor(stats, PRESETS.pulse, true)).toEqual(hints.map((hint) => expect.stringMatching(hint)));
});
