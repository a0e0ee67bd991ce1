// The meter worker: measures the clean frames, live or from a short file read whole.

import { sameSize } from '../../engine/image/frame.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import { loadFaceModel } from '../../engine/skin/face/network.ts';
import { Converter } from '../../media/convert.ts';
import { openVideo } from '../../media/files/open.ts';
import { framesIn } from '../../media/files/video-file.ts';
import { type Picture, recycle } from '../../media/picture.ts';
import { workerScope } from '../../media/spawn.ts';
import { type ForwardedFrame, returnFrame } from '../frame-forwarder.ts';
import type { Focus, MeterCommand, MeterReport, Subject } from './messages.ts';
import { RegionAnalyzers } from './region-analyzers.ts';

/** Live analysis rests so as to take this share of a core, but never so long that a reading goes stale. */
const REST_MS = { least: 300, most: 1000 };
const BUSY_SHARE = 0.08;

const scope = workerScope<MeterReport, MeterCommand>();
const kernelsReady = loadFaceModel().then(loadKernels);
let subject: Subject = { regions: [] };
let focus: Focus | undefined;
let analyzers: RegionAnalyzers | undefined;
let isDue = false;
let progress: number | undefined;

function measure(
  kernels: WebAssembly.Module,
  into: RegionAnalyzers | undefined,
  picture: Picture,
): RegionAnalyzers {
  const current =
    into && sameSize(into.size, picture) ? into : new RegionAnalyzers(kernels, picture, subject);
  current.push(picture);
  return current;
}

async function readWhole(kernels: WebAssembly.Module, asked: Subject): Promise<void> {
  if (!asked.whole) return;
  const video = await openVideo(asked.whole.file, await Converter.create());
  let whole: RegionAnalyzers | undefined;
  let count = 0;
  for await (const picture of video.frames(asked.whole.range)) {
    if (subject !== asked) break;
    whole = measure(kernels, whole, picture);
    recycle(picture.data);
    progress = Math.min(1, ++count / framesIn(asked.whole.range, video.info));
    // A decoder that is never kept waiting would shut out the reports.
    if (count % 32 === 0) await new Promise((resolve) => setTimeout(resolve));
  }
  video.close();
  if (subject !== asked) return;
  analyzers = whole;
  progress = undefined;
  isDue = true;
}

function report(): void {
  const startMs = performance.now();
  scope.postMessage({ analysis: isDue && focus ? analyzers?.analyze(focus) : undefined, progress });
  isDue = false;
  const fairMs = subject.whole ? 0 : (performance.now() - startMs) / BUSY_SHARE;
  setTimeout(report, Math.max(REST_MS.least, Math.min(REST_MS.most, fairMs)));
}

scope.onmessage = async ({ data: command }) => {
  const kernels = await kernelsReady;
  if (command.type === 'focus') {
    focus = command.focus;
    isDue = true;
  } else if (command.type === 'subject') {
    subject = command.subject;
    analyzers = undefined;
    progress = undefined;
    await readWhole(kernels, subject);
  } else {
    command.port.onmessage = ({ data: frame }: MessageEvent<ForwardedFrame>) => {
      if (!subject.whole) analyzers = measure(kernels, analyzers, frame.pictures[0]);
      isDue = true;
      returnFrame(command.port, frame);
    };
  }
};
report();
