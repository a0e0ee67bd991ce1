import { trackRegions } from '../../engine/track-regions.ts';
import { columnsCsv } from '../../text/csv.ts';
import { describeGaps } from '../../text/markers.ts';
import type { Arguments } from '../arguments.ts';
import { describeRate, Job } from '../job.ts';
import { say } from '../progress.ts';

export async function track(args: Arguments): Promise<string> {
  const { files, regions, references, mmPerPx, json } = args;
  if (regions.length === 0) throw new Error('give at least one --region X,Y,W,H, in fractions of the frame.');
  const job = await Job.open(files[0], args);
  const tracks = await trackRegions({ ...job.clip('Tracking'), regions, references }).catch((error) => {
    // The library counts its lists from 0.
    throw new Error(
      error.message.replace(
        /^(region|reference)s\[(\d+)\]/,
        (_: string, flag: string, at: string) => `--${flag} number ${Number(at) + 1}`,
      ),
    );
  });
  for (const [at, { xPx, yPx, gaps }] of tracks.regions.entries()) {
    const blank = Object.entries({ x: xPx, y: yPx }).filter(([, values]) => values.every(Number.isNaN));
    const lost = describeGaps(gaps, tracks.frameCount);
    if (blank.length > 0)
      say(
        `Region ${at + 1} has no texture to follow along ${blank.map(([axis]) => axis).join(' or ')}. Take in a corner or a mark.`,
      );
    if (lost && blank.length < 2) say(`Region ${at + 1} is lost in ${lost}.`);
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
        header: `Region ${at + 1} ${axis} (${mmPerPx ? 'mm' : 'px'})`,
        values: scaled(values),
      })),
    ),
    ...tracks.regions.map(({ degrees }, at) => ({ header: `Region ${at + 1} turn (deg)`, values: degrees })),
  ]);
}
