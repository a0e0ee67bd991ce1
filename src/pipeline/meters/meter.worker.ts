// The meter worker: analyzes a file from end to end, or the last seconds of the live frames.

import { interpret } from '../../engine/auto/analysis.ts';
import { runAnalysis, settingsOf } from '../../engine/clip/analyze.ts';
import type { Clip, TimedFrame } from '../../engine/clip/clip.ts';
import { type Size, sameSize } from '../../engine/image/frame.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import { Analyzer } from '../../engine/meters/analyzer.ts';
import type { Rate } from '../../engine/meters/reading.ts';
import { RecordArchive } from '../../engine/record/archive.ts';
import { keepTracks, type Tracks } from '../../engine/record/record.ts';
import { loadFaceModel } from '../../engine/skin/face/network.ts';
import { BlushTrack } from '../../engine/skin/pulse/blush-track.ts';
import { Converter } from '../../media/convert.ts';
import { clipOf } from '../../media/files/clip.ts';
import { analyzeInContext } from '../../media/files/context.ts';
import { openVideo } from '../../media/files/open.ts';
import { describeLoss, type TimeRange } from '../../media/files/video-file.ts';
import { toProblem } from '../../media/problem.ts';
import { workerScope } from '../../media/spawn.ts';
import { type ForwardedFrame, returnFrame } from '../frame-forwarder.ts';
import type { FileClip, Measured, MeterCommand, MeterReport, Subject } from './messages.ts';
import { describePlaces } from './places.ts';

/** Live analysis rests so as to take this share of a core, but never so long that a reading goes stale. */
const REST_MS = { least: 300, most: 1000 };
const BUSY_SHARE = 0.08;
/** An hour of them. */
const MOST_RATES = 3600;
/** The time that the page gets to show what a look found, or to ask for a hold; the longest hold; and the interval of the checks. */
const HOLD_MS = { notice: 700, most: 20_000, poll: 30 };

const scope = workerScope<MeterReport, MeterCommand>();
const kernelsReady = loadFaceModel().then(loadKernels);
let subject: Subject = { regions: [] };
let reading = new AbortController();
let live: { analyzer: Analyzer; size: Size; hasNews: boolean; breathing: Rate[] } | undefined;
let progress: number | undefined;
let serial = 0;
let heldUntilMs = 0;
let nextReport: ReturnType<typeof setTimeout> | undefined;

const tell = (report: Omit<MeterReport, 'serial'>) => scope.postMessage({ ...report, serial });

async function* whenNotHeld(clip: Clip): AsyncGenerator<TimedFrame> {
  for await (const each of clip.frames()) {
    while (performance.now() < heldUntilMs) await new Promise((resolve) => setTimeout(resolve, HOLD_MS.poll));
    yield each;
  }
}

async function analyzeFile(
  { file, range }: FileClip,
  { regions, captureFps, readoutMs }: Subject,
  signal: AbortSignal,
): Promise<void> {
  const video = await openVideo(file, await Converter.create());
  const share = (tracks: Tracks) => {
    if (regions.length === 0 && !signal.aborted) tell({ tracks: keepTracks(tracks), progress });
  };
  const analyze = async (part: TimeRange) => {
    const archive = new RecordArchive();
    const blush = new BlushTrack();
    const clip = clipOf(video, part);
    const analysis = await runAnalysis({
      ...clip,
      frames: () => whenNotHeld(clip),
      regions,
      captureFps,
      readoutMs,
      signal,
      onSegment(tracks) {
        if (archive.isEmpty) share(tracks);
        archive.add(tracks.record);
      },
      onProgress: (share) => {
        if (!signal.aborted) progress = share;
      },
      onBlush(update) {
        blush.update(update);
        if (!signal.aborted) tell({ blush: { ...update, isWhole: false }, progress });
      },
      onEarlyLook(look, tracks) {
        // A look at the footage around the range would give that one's readings.
        if (signal.aborted || part !== range) return;
        if (tracks && archive.isEmpty) share(tracks);
        if (settingsOf(look).amplification !== 0)
          heldUntilMs = Math.max(heldUntilMs, performance.now() + HOLD_MS.notice);
        tell({ measured: describePlaces(look, [], regions), progress });
      },
    });
    return { analysis, archive, blush };
  };
  try {
    const { analysis, own, blush } = await analyzeInContext(range, captureFps, video.info, analyze);
    signal.throwIfAborted();
    progress = undefined;
    tell({
      blush: { from: 0, pieces: blush.pieces, isWhole: true },
      measured: describePlaces(analysis, own.archive.segments, regions),
      loss: describeLoss(analysis.frameCount, video, range),
    });
  } finally {
    video.close();
  }
}

/** The analyzer knows only the last seconds, so the breathing rates of the whole run are gathered here. */
function measureLive(analyzer: Analyzer, breathing: Rate[]): Measured {
  const analysis = interpret(analyzer.read());
  const { seconds, readings, series } = analysis;
  if (readings.breathing.state === 'ok' && seconds >= (breathing.at(-1)?.seconds ?? 0) + 1) {
    const { hz, confidence } = readings.breathing;
    if (breathing.push({ seconds, hz, confidence }) > MOST_RATES) breathing.shift();
  }
  const record = analyzer.latest('fast');
  return describePlaces(
    { ...analysis, series: { ...series, breathing } },
    record ? [record] : [],
    subject.regions,
  );
}

function report(): void {
  const startMs = performance.now();
  tell({
    measured: live?.hasNews ? measureLive(live.analyzer, live.breathing) : undefined,
    progress,
  });
  if (live) live.hasNews = false;
  clearTimeout(nextReport);
  nextReport = setTimeout(
    report,
    Math.max(REST_MS.least, Math.min(REST_MS.most, (performance.now() - startMs) / BUSY_SHARE)),
  );
}

scope.onmessage = async ({ data: command }) => {
  const kernels = await kernelsReady;
  if (command.type === 'hold') {
    heldUntilMs = command.isHeld ? performance.now() + HOLD_MS.most : 0;
    return;
  }
  if (command.type === 'subject') {
    reading.abort();
    reading = new AbortController();
    const { signal } = reading;
    ({ subject, serial } = command);
    live = undefined;
    progress = subject.clip && 0;
    if (!subject.clip) return;
    await analyzeFile(subject.clip, subject, signal).catch((error) => {
      if (signal.aborted) return;
      progress = undefined;
      tell({ error: toProblem(error).message });
    });
    return;
  }
  command.port.onmessage = ({ data: frame }: MessageEvent<ForwardedFrame>) => {
    const [{ width, height, data, timestampUs }] = frame.pictures;
    const size = { width, height };
    if (!live || !sameSize(live.size, size))
      live = {
        size,
        hasNews: true,
        breathing: [],
        analyzer: new Analyzer(kernels, { ...size, ...subject, isLive: true, people: true, movement: true }),
      };
    const hadPulse = live.analyzer.hasPulse;
    live.analyzer.push(data, timestampUs);
    live.hasNews = true;
    returnFrame(command.port, frame);
    // A rate that comes or goes is told at once, and not after the rest.
    if (live.analyzer.hasPulse !== hadPulse) report();
  };
};
report();
