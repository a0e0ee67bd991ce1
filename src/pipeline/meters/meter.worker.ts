// The meter worker: measures the clean frames, live or from a short file read whole.
import { sameSize } from '../../engine/image/frame.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import { Converter } from '../../media/convert.ts';
import { openVideo } from '../../media/files/open.ts';
import { type Picture, recycle } from '../../media/picture.ts';
import { returnFrame, type TapFrame } from '../frame-forwarder.ts';
import { workerScope } from '../spawn.ts';
import type { Analysis, Focus, MeterCommand, Subject } from './messages.ts';
import { Study } from './region-analyzers.ts';

/** Live analysis rests so as to take this share of a core, but never so long that a reading goes stale. */
const REST_MS = { least: 300, most: 1000 };
const BUSY_SHARE = 0.08;

const scope = workerScope<Analysis, MeterCommand>();
const kernelsReady = loadKernels();
let subject: Subject = { regions: [] };
let focus: Focus | undefined;
let study: Study | undefined;
let isDue = false;

function measure(kernels: WebAssembly.Module, into: Study | undefined, picture: Picture): Study {
  const current = into && sameSize(into.size, picture) ? into : new Study(kernels, picture, subject);
  current.push(picture);
  return current;
}

async function readWhole(kernels: WebAssembly.Module, asked: Subject): Promise<void> {
  if (!asked.whole) return;
  const video = await openVideo(asked.whole.file, await Converter.create());
  let whole: Study | undefined;
  for await (const picture of video.frames(asked.whole.range)) {
    if (subject !== asked) break;
    whole = measure(kernels, whole, picture);
    recycle(picture.data);
  }
  video.close();
  if (subject !== asked) return;
  study = whole;
  isDue = true;
}

function report(): void {
  const startMs = performance.now();
  if (isDue && study && focus) scope.postMessage(study.analyze(focus));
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
    study = undefined;
    await readWhole(kernels, subject);
  } else {
    command.port.onmessage = ({ data: frame }: MessageEvent<TapFrame>) => {
      if (!subject.whole) study = measure(kernels, study, frame.pictures[0]);
      isDue = true;
      returnFrame(command.port, frame);
    };
  }
};
report();
