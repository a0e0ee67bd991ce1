import type { Tracks } from '../../engine/clip/track.ts';
import { trackRegions } from '../../engine/track-regions.ts';
import { columnsCsv } from '../../text/csv.ts';
import { describeGaps } from '../../text/markers.ts';
import type { Arguments } from '../arguments.ts';
import { describeRate, Job } from '../job.ts';
import { say } from '../progress.ts';

/** A study's markers, in its axes, in the form of regions. */
async function trackMarkers(job: Job): Promise<Tracks & { names: string[] }> {
  const all = await job.markers();
  const [{ trajectory, slowdown }] = all;
  const markers = all.filter(({ isReference }) => !isReference);
  const seconds = Array.from(trajectory.seconds, (time) => time / slowdown);
  return {
    seconds,
    names: markers.map(({ label }) => label),
    regions: markers.map(({ trajectory: { x, y }, degrees, gaps }) => ({
      xPx: [...x],
      yPx: [...y],
      degrees: [...degrees],
      gaps,
    })),
    fps: job.fps,
    frameCount: seconds.length,
  };
}

const trackBoxes = (job: Job, { regions, references }: Arguments): Promise<Tracks> =>
  trackRegions({ ...job.clip('Tracking'), regions, references }).catch((error) => {
    // The library counts its lists from 0.
    throw new Error(
      error.message.replace(
        /^(region|reference)s\[(\d+)\]/,
        (_: string, flag: string, at: string) => `--${flag} number ${Number(at) + 1}`,
      ),
    );
  });

export async function track(args: Arguments): Promise<string> {
  const { files, regions, setup, typed, json } = args;
  const hasMarkers = setup.markers.length > 0 && !typed.has('region');
  if (regions.length === 0 && !hasMarkers)
    throw new Error(
      'give at least one --region X,Y,W,H, in fractions of the frame, or a --study with markers.',
    );
  if (hasMarkers && typed.has('reference')) say('--reference does nothing without --region, and is ignored.');
  const job = await Job.open(files[0], args);
  const { mmPerPx } = job.units;
  const tracks: Tracks & { names?: string[] } = await (hasMarkers
    ? trackMarkers(job)
    : trackBoxes(job, args));
  const nameOf = (at: number) => tracks.names?.[at] ?? `Region ${at + 1}`;
  for (const [at, { xPx, yPx, gaps }] of tracks.regions.entries()) {
    const blank = Object.entries({ x: xPx, y: yPx }).filter(([, values]) => values.every(Number.isNaN));
    const lost = describeGaps(gaps, tracks.frameCount);
    if (blank.length > 0)
      say(
        `${nameOf(at)} has no texture to follow along ${blank.map(([axis]) => axis).join(' or ')}. Take in a corner or a mark.`,
      );
    if (lost && blank.length < 2) say(`${nameOf(at)} is lost in ${lost}.`);
  }
  const about = job.conclude(tracks);
  const scaled = (values: number[]) => values.map((px) => px * (mmPerPx ?? 1));
  if (json)
    return JSON.stringify({
      ...tracks,
      ...about,
      regions: tracks.regions.map((own) => ({
        ...own,
        ...(mmPerPx && { xMm: scaled(own.xPx), yMm: scaled(own.yPx) }),
      })),
    });
  say(describeRate(about));
  return columnsCsv([
    { header: 'Time (s)', values: tracks.seconds },
    ...tracks.regions.flatMap(({ xPx, yPx }, at) =>
      Object.entries({ x: xPx, y: yPx }).map(([axis, values]) => ({
        header: `${nameOf(at)} ${axis} (${mmPerPx ? 'mm' : 'px'})`,
        values: scaled(values),
      })),
    ),
  ]);
}
