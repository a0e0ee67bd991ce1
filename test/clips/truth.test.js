// Real pictures moved by a known amount, against the sketches that set the floor.

import { afterAll, expect, test } from 'vitest';
import * as library from '../../src/engine/index.ts';
import { cleanUp } from '../support/browser.js';
import { mean } from '../support/measure.js';
import { liveScore, modeScore, truthCases } from '../support/truth.js';

afterAll(cleanUp);

test.each(['baby', 'face', 'guitar', 'crane'])(
  'on %s, warp and a rendered mode are never under their floors, and 2 dB over them',
  async (picture) => {
    const [leads, modeLeads] = [[], []];
    for (const each of truthCases(picture)) {
      const score = await liveScore(library, each, { preset: 'machine' });
      expect(score, each.name).toBeGreaterThan(Math.max(each.sketch.warp, each.sketch.untouched));
      leads.push(score - each.sketch.warp);
      modeLeads.push((await modeScore(library, each)) - each.sketch.mode);
    }
    expect(mean(leads)).toBeGreaterThan(2);
    expect(Math.min(...modeLeads)).toBeGreaterThan(0);
    expect(mean(modeLeads)).toBeGreaterThan(2);
  },
);
