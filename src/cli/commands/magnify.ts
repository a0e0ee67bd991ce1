import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { autoSettings } from '../../engine/auto/choice.ts';
import { readScene } from '../../engine/auto/scene.ts';
import { findSignals } from '../../engine/auto/signals.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import { WHOLE_FRAMES } from '../../engine/meters/reading.ts';
import { Engine } from '../../engine/runner/engine.ts';
import type { Settings } from '../../engine/settings/schema.ts';
import { framesIn, type VideoFile, WHOLE } from '../../media/files/video-file.ts';
import { recycle } from '../../media/picture.ts';
import { Reshaper } from '../../media/reshape.ts';
import { type Recipe, scaledSettings } from '../../pipeline/pool/recipe.ts';
import { feedsFor } from '../../pipeline/precompute/magnify.ts';
import type { FieldsByTime, PlanJob } from '../../pipeline/precompute/planner.ts';
import { type Params, RESOLUTIONS } from '../../text/link.ts';
import type { Arguments } from '../arguments.ts';
import { ffmpegFor, type Input, openInput } from '../input.ts';
import { VideoOutput } from '../output.ts';
import { say, showProgress } from '../progress.ts';
import { analyze } from './measure.ts';

/** Each holds a decoder and a segment of precomputed fields, so memory sets their number. */
const MOST_PLANNERS = 3;
/** From the built command. */
const PLANNER = 'planner-worker.js';

async function chooseSettings(video: VideoFile, params: Params): Promise<Settings> {
  if (params.auto === 'off') return params.settings;
  const analyzer = await analyze(video, params, { start: 0, end: WHOLE_FRAMES / video.info.fps });
  const signal = findSignals(analyzer, readScene(analyzer)).find(({ kind }) => kind !== 'light');
  say(
    signal
      ? `Found ${signal.kind} at ${signal.hz.toPrecision(3)} Hz.`
      : 'Nothing was found, so the video is left as it is. To magnify it all the same, choose a --preset.',
  );
  return signal ? autoSettings(signal) : { ...params.settings, amplification: 0 };
}

function planners(input: Input, count: number): (job: PlanJob) => Promise<FieldsByTime> {
  const lanes: { worker: Worker; last: Promise<unknown> }[] = [];
  return (job) => {
    lanes[job.index % count] ??= {
      worker: new Worker(new URL(PLANNER, import.meta.url), { workerData: input }),
      last: Promise.resolve(),
    };
    const lane = lanes[job.index % count];
    const fields = lane.last.then(async () => {
      lane.worker.postMessage(job);
      return (await once(lane.worker, 'message'))[0] as FieldsByTime;
    });
    lane.last = fields.then(
      () => {},
      () => {},
    );
    return fields;
  };
}

export async function magnify({ files, params, json, overwrite }: Arguments): Promise<string | undefined> {
  const output = new VideoOutput(files[1], overwrite);
  const { input, video } = await openInput(files[0]);
  const { info } = video;
  const settings = {
    ...(await chooseSettings(video, params)),
    captureFps: params.settings.captureFps ?? info.captureFps,
  };
  const recipe: Recipe = {
    settings,
    overlay: { region: params.regions[0] ?? null, changeOnly: false },
    halvings: RESOLUTIONS.indexOf(params.resolution),
  };
  const kernels = await loadKernels();
  const [reshaper, encoder] = [new Reshaper(kernels), ffmpegFor(input)];
  const count = Math.max(1, Math.min(MOST_PLANNERS, availableParallelism() - 1));
  let engine: Engine | undefined;
  showProgress('Magnifying', 0);
  for await (const feed of feedsFor(recipe, WHOLE, video, planners(input, count), count)) {
    let { picture } = feed;
    for (let halving = 0; halving < recipe.halvings; halving++) picture = reshaper.halve(picture);
    const { width, height, data, timestampUs } = picture;
    engine ??= Object.assign(new Engine(kernels, { width, height }, scaledSettings(recipe)), {
      overlay: recipe.overlay,
    });
    const shown = feed.precomputed
      ? engine.replay(data, timestampUs, feed.precomputed)
      : engine[feed.join === 'splice' ? 'splice' : 'process'](data, timestampUs);
    if (feed.isKept)
      await output.add({ ...picture, data: shown }, encoder, info, settings.captureFps ?? info.fps);
    recycle(data);
    showProgress('Magnifying', output.frames / framesIn(WHOLE, info));
  }
  await output.finish((path) => ffmpegFor({ ...input, path }));
  if (json) return JSON.stringify({ frames: output.frames, settings });
  say(`Wrote ${output.frames} frames to ${JSON.stringify(files[1])}.`);
}
