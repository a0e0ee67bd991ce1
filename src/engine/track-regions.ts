import { checkClip } from './clip/clip.ts';
import { runTracking, type TrackJob, type Tracks } from './clip/track.ts';
import { isRegion, type Size } from './image/frame.ts';
import { MOST_TRACKED_REGIONS, SMALLEST_REGION_PX } from './tracking/region-tracker.ts';

export type TrackRegionsOptions = TrackJob;

function checkRegions(name: string, regions: unknown, fewest: number, { width, height }: Size): void {
  if (!Array.isArray(regions) || regions.length < fewest || regions.length > MOST_TRACKED_REGIONS)
    throw new RangeError(`${name} must be a list of ${fewest} to ${MOST_TRACKED_REGIONS} regions.`);
  for (const [at, region] of regions.entries()) {
    if (!isRegion(region))
      throw new RangeError(
        `${name}[${at}] must be { x, y, width, height } in fractions from 0 to 1, and lie inside the frame.`,
      );
    if (Math.round(Math.min(region.width * width, region.height * height)) < SMALLEST_REGION_PX)
      throw new RangeError(
        `${name}[${at}] must be at least ${SMALLEST_REGION_PX} pixels each way. Choose a larger one.`,
      );
  }
}

/** Follows regions through every frame of a clip, from a thousandth of a pixel to hundreds. Runs on the calling thread. */
export async function trackRegions(options: TrackRegionsOptions): Promise<Tracks> {
  checkClip(options, ['regions', 'references']);
  checkRegions('regions', options.regions, 1, options);
  checkRegions('references', options.references ?? [], 0, options);
  return runTracking(options);
}
