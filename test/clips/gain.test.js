// The scoreboard's gains, as `npm run bench -- real` prints them.
import { afterAll, expect, test } from 'vitest';
import * as library from '../../lib/index.js';
import { ANSWERS, realClip } from '../scoreboard/answers.js';
import { SHARES, sharesOfGain } from '../scoreboard/gain.js';
import { cleanUp } from '../support/browser.js';

afterAll(cleanUp);

/** Shares that are known to miss their target, and must get no worse: see docs/warp.md. */
const MISSES = {
  'shaker-62hz.mp4': { live: [0.4, 1.3] },
};

const WITH_REGION = Object.entries(ANSWERS).filter(([, { region }]) => region);

test.each(WITH_REGION)('%s gets the gain on its label', async (name, answer) => {
  const footage = realClip(name);
  const { settings } = await library.analyzeClip(footage.clip);
  const scores = await sharesOfGain(library, footage, answer, settings);
  console.info(name, JSON.stringify(scores));
  for (const [way, [least, most]] of Object.entries({ ...SHARES, ...MISSES[name] })) {
    if (way === 'loop' && !scores.loop) continue;
    expect.soft(scores[way].share, way).toSatisfy((share) => share >= least && share <= most);
    if (MISSES[name]?.[way])
      expect
        .soft(scores[way].toneShare, `the tone alone, ${way}`)
        .toSatisfy((share) => share >= SHARES[way][0] && share <= SHARES[way][1]);
    expect.soft(scores[way].still, `still parts, ${way}`).toBeLessThan(0.25);
  }
});
