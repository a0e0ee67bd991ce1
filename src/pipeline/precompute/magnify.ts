// A range of a file from end to end, with its effect whole from the first frame.

import { NO_FIELD, type PrecomputedField } from '../../engine/methods/method.ts';
import { settlingFrames } from '../../engine/signal/band.ts';
import { framesIn, type TimeRange } from '../../media/files/video-file.ts';
import { type Picture, recycle } from '../../media/picture.ts';
import type { Recipe } from '../pool/recipe.ts';
import { isPrecomputed } from '../pool/recipe.ts';
import type { Join } from '../pool/serve.ts';
import { bestCut, thumbnail } from './lead-in.ts';
import { type FieldsByTime, type PlanJob, type PlanTools, Segments } from './planner.ts';

export interface Feed {
  readonly picture: Picture;
  readonly join: Join;
  readonly precomputed?: PrecomputedField;
  /** False for a frame that only warms the filters. */
  readonly isKept: boolean;
}

/** What to give an amplifier, in order. `plan` is asked for `ahead` segments beyond the one in hand. */
export async function* feedsFor(
  recipe: Recipe,
  range: TimeRange,
  video: PlanTools['video'],
  plan: (job: PlanJob) => Promise<FieldsByTime>,
  ahead = 0,
): AsyncGenerator<Feed> {
  const { settings } = recipe;
  if (isPrecomputed(recipe)) {
    const segments = new Segments(recipe, range, video.info);
    const planned = new Map<number, Promise<FieldsByTime>>();
    for await (const picture of video.frames(range)) {
      const index = segments.indexOf(picture.timestampUs);
      planned.delete(index - 1);
      for (
        let next = index;
        settings.amplification !== 0 && next <= Math.min(index + ahead, segments.count - 1);
        next++
      ) {
        if (planned.has(next)) continue;
        planned.set(next, plan({ recipe, range, index: next }));
        // Its failure is heard when its turn comes.
        planned.get(next)?.catch(() => {});
      }
      yield {
        picture,
        join: 'next',
        precomputed: (await planned.get(index))?.get(picture.timestampUs) ?? NO_FIELD,
        isKept: true,
      };
    }
    return;
  }
  const fps = settings.captureFps ?? video.info.fps;
  const leadIn =
    settings.amplification === 0
      ? 0
      : Math.min(framesIn(range, video.info), Math.round(1.25 * settlingFrames(settings, fps)));
  async function* opening(count: number) {
    let left = count;
    for await (const picture of count > 0 ? video.frames(range) : []) {
      if (left-- <= 0) return;
      yield picture;
    }
  }
  const thumbnails: Float32Array[] = [];
  for await (const picture of opening(leadIn)) {
    thumbnails.push(thumbnail(picture));
    recycle(picture.data);
  }
  for await (const picture of opening(bestCut(thumbnails, settings, fps) + 1))
    yield { picture, join: 'next', isKept: false };
  let join: Join = 'splice';
  for await (const picture of opening(Infinity)) {
    yield { picture, join, isKept: true };
    join = 'next';
  }
}
