// Fits the pulse meter's constants again, and holds the results against those in the source.
import { frameBytes, planeLayouts } from '../../src/engine/image/frame.ts';
import { loadKernels } from '../../src/engine/image/wasm.ts';
import { Workspace } from '../../src/engine/image/workspace.ts';
import { CONFIDENCE } from '../../src/engine/meters/pulse.ts';
import { LeastSquares } from '../../src/engine/signal/least-squares.ts';
import { loadFaceModel } from '../../src/engine/skin/face/network.ts';
import {
  advanceBelief,
  combineOdds,
  likeliest,
  MODEL,
  pulseOdds,
} from '../../src/engine/skin/pulse/belief.ts';
import { BIN_HZ } from '../../src/engine/skin/pulse/rates.ts';
import { HOP_SECONDS, LIKELY, PulseTracker, WINDOW_SECONDS } from '../../src/engine/skin/pulse/tracker.ts';
import { SkinSampler } from '../../src/engine/skin/sampler.ts';
import { contactFrames, contactRate, SIZE, TRACES } from '../support/contact.js';
import { mean } from '../support/measure.js';
import { stillScene } from '../support/stills.js';
import { heading, row, within } from './report.js';

const VISIT_FRAMES = 40 * 30;
/** A wrong reading costs this many right ones. */
const PENALTY = 3;
/** The search changes a constant by this factor, if that gains this share of the readings. */
const [STEP, LEAST_GAIN] = [1.5, 0.01];

/** The estimator's states from the tenth second on: for one run through all the frames, and for each short visit. */
async function runsOf(size, frames, rateAt) {
  const space = new Workspace(size.width);
  const address = space.reserve(frameBytes(size));
  const planes = planeLayouts(size).map((plane) => space.view(address + plane.offset, plane, plane.width));
  const sampler = new SkinSampler(space, planes);
  space.allocate(await loadKernels());
  const start = () => ({ tracker: new PulseTracker(sampler.frameLattice), states: [], count: 0 });
  const runs = [start()];
  let count = 0;
  for await (const frame of frames) {
    if (rateAt && count % VISIT_FRAMES === 0) runs.push(start());
    space.bytes.set(frame, address);
    const sample = sampler.measure(count ? 1 / 30 : undefined);
    for (const run of new Set([runs[0], runs.at(-1)])) {
      const { tracker, states } = run;
      const before = tracker.state;
      tracker.push(...(run.count++ ? [sample, 1 / 30] : [{ ...sample, change: 'new' }, 0]));
      const { beat, watched, face } = tracker.state ?? {};
      if (beat && tracker.state !== before && watched > WINDOW_SECONDS - HOP_SECONDS / 2)
        states.push({ ...beat, watched, subject: face ? 'face' : 'faceless', truth: rateAt?.(count / 30) });
    }
    count++;
  }
  return runs.map(({ states }) => states);
}

/** The share of right readings, less the penalty for those that are over 10 a minute out or have no pulse behind them. */
function scoreOf(runs, model) {
  return mean(
    runs.flatMap((states) => {
      let belief;
      return states.map(({ evidence, watched, subject, truth }) => {
        const before = watched > WINDOW_SECONDS + HOP_SECONDS / 2 ? belief : undefined;
        const odds = combineOdds(evidence.map((ratios) => pulseOdds(ratios, model)));
        belief = advanceBelief(before, odds, HOP_SECONDS, subject, model);
        const { middle, probability } = likeliest(belief, 0.12);
        const error = Math.abs(60 * BIN_HZ * middle - truth);
        return probability < LIKELY ? 0 : error < 5 ? 1 : error < 10 ? 0 : -PENALTY;
      });
    }),
  );
}

/** Coordinate descent from the source's values. */
function searchModel(runs) {
  let best = { model: MODEL, score: scoreOf(runs, MODEL) };
  for (let before; before !== best; ) {
    before = best;
    for (const key of Object.keys(MODEL))
      for (const factor of [STEP, 1 / STEP]) {
        const model = { ...best.model, [key]: Number((factor * best.model[key]).toPrecision(2)) };
        const score = scoreOf(runs, model);
        if (score > best.score + LEAST_GAIN) best = { model, score };
      }
  }
  return best.model;
}

/** By iteratively reweighted least squares. */
function logisticRegression(samples) {
  let weights = [0, 0, 0];
  for (let round = 0; round < 12; round++) {
    const squares = new LeastSquares(3);
    for (const { terms, isRight } of samples) {
      const logit = terms.reduce((sum, term, at) => sum + term * weights[at], 0);
      const chance = 1 / (1 + Math.exp(-logit));
      const variance = chance * (1 - chance);
      squares.add([...terms, logit + (Number(isRight) - chance) / variance], variance);
    }
    [weights] = squares.solve();
  }
  return weights;
}

export async function fit() {
  await loadFaceModel();
  const runs = [];
  for (const trace of TRACES) runs.push(...(await runsOf(SIZE, contactFrames(trace), contactRate(trace))));
  const samples = runs
    .flat()
    .filter(({ isLikely }) => isLikely)
    .map(({ probability, ratio, hz, truth }) => ({
      terms: [1, probability, Math.log1p(ratio)],
      isRight: Math.abs(60 * hz - truth) < 5,
    }));
  heading('term of the confidence', 'in the source', 'fitted');
  for (const [at, weight] of logisticRegression(samples).entries())
    row(
      ['1', 'belief', 'ln(1 + ratio)'][at],
      CONFIDENCE[at],
      within(weight, ...[-0.1, 0.1].map((away) => Number((CONFIDENCE[at] + away).toFixed(1)))),
    );

  for (let seed = 1; seed <= 20; seed++) {
    const { frames, ...size } = stillScene(seed);
    runs.push(...(await runsOf(size, frames)));
  }
  console.log();
  heading('constant of the model', 'in the source', 'fitted');
  for (const [key, value] of Object.entries(searchModel(runs)))
    row(key, MODEL[key], within(value, MODEL[key], MODEL[key]));
}
