import { bestOf } from '../../engine/auto/choice.ts';
import { type Signal, statedHz } from '../../engine/auto/tuning.ts';
import { runAnalysis, settingsOf } from '../../engine/clip/analyze.ts';
import { measureBlush, paintsBlush } from '../../engine/clip/blush.ts';
import { magnifyFrames } from '../../engine/clip/magnify.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import { keepTracks, type Tracks } from '../../engine/record/record.ts';
import { resolveSettings, scaledSettings } from '../../engine/settings/resolve.ts';
import type { Settings } from '../../engine/settings/schema.ts';
import { bandInHz } from '../../engine/signal/band.ts';
import { BlushTrack } from '../../engine/skin/pulse/blush-track.ts';
import { clipOf } from '../../media/files/clip.ts';
import { analyzeInContext, blushContext, pictureContext } from '../../media/files/context.ts';
import type { TimeRange } from '../../media/files/video-file.ts';
import { writeMagnified } from '../../media/output/magnified-video.ts';
import { BT601, type Picture } from '../../media/picture.ts';
import { Reshaper } from '../../media/reshape.ts';
import { digits, formatHz } from '../../text/format.ts';
import { nameOf } from '../../text/signals.ts';
import { PLAIN_UNITS } from '../../text/units.ts';
import { captionText, describeGain, watchableFps, watchableSpeed } from '../../text/video-notes.ts';
import type { Arguments } from '../arguments.ts';
import { leaveCoresToEncoder } from '../ffmpeg/system.ts';
import { describeRate, Job } from '../job.ts';
import { isAmong } from '../output/names.ts';
import { VideoOutput } from '../output/video-output.ts';
import { say, showProgress } from '../progress.ts';

/** The analysis's tracks are kept for the picture up to this many segments. A longer clip is tracked again, in flat memory. */
const MOST_SEGMENTS = 2;

/** With Auto, the settings that were given overrule its own. */
async function chooseSettings(
  job: Job,
  { settings: asked, isAuto, regions, given, signal: wanted }: Arguments,
): Promise<{ settings: Settings; signal?: Signal; blush?: BlushTrack; tracks?: Tracks[] }> {
  if (!isAuto) return { settings: asked };
  const { analysis, blush, tracks } = await analyzeInContext(
    job.range,
    job.captureFps,
    job.video.info,
    async (range) => {
      const blush = new BlushTrack();
      const onBlush = blush.update.bind(blush);
      // The picture needs the tracks of all of the frame.
      let tracks: Tracks[] | undefined = regions.length === 0 ? [] : undefined;
      const onSegment = (segment: Tracks) => {
        tracks = tracks && tracks.length < MOST_SEGMENTS ? [...tracks, keepTracks(segment)] : undefined;
      };
      const analysis = await runAnalysis({ ...job.clip('Measuring', range), regions, onBlush, onSegment });
      return { analysis, blush, tracks };
    },
  );
  const signal = analysis.signals.find(({ kind }) => kind === wanted) ?? bestOf(analysis.signals);
  const own = Object.entries(asked).filter(
    ([key]) => given.has(key) || (key === 'amplification' && given.has('ampLevel')),
  );
  const settings = resolveSettings(Object.fromEntries(own), settingsOf(analysis, signal));
  const asItIs =
    settings.amplification === 0
      ? ' The video is left as it is. To magnify it all the same, choose a --preset.'
      : '';
  say(
    signal
      ? `${signal.isBorrowed ? 'Showing' : 'Found'} ${nameOf(signal, PLAIN_UNITS)}.${signal.isPlain ? ' That is plain to see.' : ''}${asItIs}`
      : `Nothing was found.${asItIs}`,
  );
  if (given.has('preset')) say('--preset does nothing with --auto, and is ignored.');
  return { settings, signal, blush, tracks };
}

function warnOfIdleFlags(
  job: Job,
  settings: Settings,
  { regions, mmPerPx, caption, setup }: Arguments,
): void {
  const { low, high } = settings.unit === 'hz' ? settings : bandInHz(settings, job.fps);
  if (high > job.fps / 2 && settings.amplification !== 0)
    job.notice(
      `At ${digits(job.fps, 5)} fps the band ends at half the frame rate, ${formatHz(job.fps / 2)}${low >= job.fps / 2 ? ', so none of this one can be magnified' : ''}. For slow motion, add --capture-fps.`,
    );
  if (regions.length > 1 && setup.confine) say('The effect is confined to the first --region alone.');
  if (mmPerPx && !caption) say('--mm-per-px does nothing without --caption, and is ignored.');
}

export async function magnify(args: Arguments): Promise<string | undefined> {
  const { files, halvings, regions, json, overwrite, setup } = args;
  if (!overwrite && isAmong(files[1], [files[0]]))
    throw new Error(
      `${JSON.stringify(files[1])} is the input. Choose another name, or add --overwrite to replace it.`,
    );
  const output = new VideoOutput(files[1], overwrite);
  const job = await Job.open(files[0], args);
  const { info, sound } = job.video;
  const { mmPerPx } = job.units;
  const chosen = await chooseSettings(job, args);
  const settings = { ...chosen.settings, captureFps: job.captureFps };
  warnOfIdleFlags(job, settings, args);

  const kernels = await loadKernels();
  const blush =
    chosen.blush ??
    (paintsBlush(settings)
      ? await measureBlush(job.clip('Measuring', blushContext(job.range, job.captureFps, info)), regions[0])
      : undefined);
  leaveCoresToEncoder();
  let color = BT601;
  const reshaper = new Reshaper(kernels);
  const read = (range: TimeRange) =>
    clipOf(job.video, range, { halvings, reshaper, onPicture: (picture) => ({ color } = picture) });
  const clip = read(job.range);
  const isWhole = job.range.start === 0 && job.range.end >= info.seconds;
  const hz = statedHz(chosen.signal);
  const fps =
    args.given.get('playbackFps') === 'auto'
      ? watchableFps(hz ?? bandInHz(settings, job.fps).high, job.fps)
      : (args.playbackFps ?? info.fps);
  const timing = {
    fps,
    captureFps: job.fps,
    slowdown: info.fps / fps,
    isVariable: info.isVariable ?? false,
    isMagnified: settings.amplification !== 0 || Boolean(info.isMagnified),
  };
  const isRealSpeed = Math.abs(timing.slowdown - 1) < 2e-3;
  const frames = magnifyFrames({
    ...clip,
    settings: scaledSettings(settings, halvings),
    region: setup.confine ? regions[0] : undefined,
    context: isWhole ? undefined : read(pictureContext(job.range, settings, info)),
    blush,
    tracks: isWhole && halvings === 0 ? chosen.tracks : undefined,
    onProgress: (share) => showProgress('Magnifying', share),
  });
  async function* pairs() {
    for await (const { frame, clean, timestamp, achieved } of frames) {
      const like = { width: clip.width, height: clip.height, color, timestampUs: timestamp };
      const [before, after] = [clean, frame].map((data) => ({ ...like, data: data as Picture['data'] }));
      yield { clean: before, amplified: after, achieved };
    }
  }
  const achieved = await writeMagnified(
    pairs(),
    {
      content: args.view === 'side' ? 'both' : 'amplified',
      steadiesCamera: Boolean(args.steadyCamera),
      needsEvenSides: output.needsEvenSides,
      caption: args.caption
        ? {
            textFor: (gain) => captionText(settings, job.fps, fps, hz, gain),
            mmPerPx: mmPerPx && mmPerPx * 2 ** halvings,
          }
        : undefined,
    },
    (picture) =>
      output.add(picture, { ...timing, sound: isRealSpeed ? sound : undefined, end: job.range.end }),
  );
  const written = await output.finish();
  if (written < output.frames)
    job.notice(
      `A GIF plays at up to 50 fps, so it holds ${written} of the ${output.frames} frames. To keep them all, add --playback-fps 50.`,
    );
  const about = job.conclude({ frameCount: output.frames });
  if (achieved) say(`The movement is magnified ${describeGain(settings, achieved)}.`);
  if (achieved && hz && watchableSpeed(hz, job.fps, fps) < 1)
    say('It plays too fast for the eye to follow. To slow it down, add --playback-fps auto.');
  const achievedGain = achieved && Number(achieved.gain.toPrecision(4));
  if (json) return JSON.stringify({ frames: written, settings, achievedGain, ...about });
  say(`Wrote ${written} frames to ${JSON.stringify(files[1])}. The input has ${describeRate(about)}`);
}
