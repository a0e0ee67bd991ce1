// Recordings and exports. One is made at a time.

import { create } from 'zustand';
import type { TimeRange, VideoInfo } from '../media/files/video-file.ts';
import { type Content, FORMATS, type FormatName } from '../media/output/formats.ts';
import { deleteKeptVideo, idOfCopy, type KeptVideo, listKeptVideos } from '../media/output/kept-videos.ts';
import { toProblem } from '../media/problem.ts';
import type { ExportJob, Outcome, Progress, RecordJob } from '../pipeline/saving/messages.ts';
import { save } from '../pipeline/saving/save.ts';
import { blushWithin } from './blush.ts';
import { download, fileStem } from './download.ts';
import { notify, showProblem } from './notices.ts';
import { changePlayback, command, currentRecipe, sessionSignal, useSession } from './session.ts';

export interface RecordOptions {
  readonly content: Content;
  readonly format: FormatName;
  readonly monochrome: boolean;
  /** Undefined: until stopped. */
  readonly frames: number | undefined;
  readonly playback: RecordJob['playback'];
  readonly stem?: string;
}

export const DEFAULT_RECORDING: RecordOptions = {
  content: 'both',
  format: 'mp4',
  monochrome: false,
  frames: undefined,
  playback: 'auto',
};

export const CLASSIC_MODE = { width: 320, height: 240, fps: 187 };
export const CLASSIC_RECORDING: RecordOptions = {
  content: 'clean',
  format: 'mjpg',
  monochrome: false,
  frames: 3750,
  playback: 'auto',
  stem: 'SlowMo',
};

/** The filters' rate is the source's own once it has run for this long. */
const KNOWN_RATE_SECONDS = 2;

/** A name tells what a file holds, so that one with two pictures is not magnified again. */
const SUFFIXES = {
  record: { both: '-side-by-side', amplified: '', clean: '' },
  export: { both: '-side-by-side', amplified: '-magnified', clean: '-clean' },
};

export const isSideBySide = (name: string): boolean => name.includes(SUFFIXES.record.both);

type Kind = 'record' | 'export';

interface Saving {
  readonly options: RecordOptions;
  readonly job:
    | { readonly kind: Kind; readonly progress?: Progress; readonly isEnding?: boolean }
    | undefined;
  /** The last job's end. `isSaved`: it went to the downloads by itself. */
  readonly result: (Outcome & { readonly kind: Kind; readonly isSaved: boolean }) | undefined;
  readonly keptVideos: readonly KeptVideo[];
}

export const useSaving = create<Saving>(() => ({
  options: DEFAULT_RECORDING,
  job: undefined,
  result: undefined,
  keptVideos: [],
}));

let ending = new AbortController();

/** Videos that never reached a disk, and so would go with the page. */
let inMemory: KeptVideo[] = [];
addEventListener(
  'beforeunload',
  (event) => (inMemory.length > 0 || useSaving.getState().job) && event.preventDefault(),
);

// A video that went to the downloads needs nothing more of the user.
useSession.subscribe(({ source }, before) => {
  if (source && !before.source && useSaving.getState().result?.isSaved)
    useSaving.setState({ result: undefined });
});

export async function refreshKeptVideos(made?: KeptVideo): Promise<void> {
  // A video that is still being written must not be offered. Its job lists them when it ends.
  if (useSaving.getState().job) return;
  const listed = await listKeptVideos();
  if (made && !listed.some(({ id }) => id === made.id)) inMemory.unshift(made);
  useSaving.setState({ keptVideos: [...inMemory, ...listed] });
}

export async function discard({ id, name }: KeptVideo): Promise<void> {
  if (!confirm(`Delete ${name} from this browser? It cannot be brought back.`)) return;
  inMemory = inMemory.filter((kept) => kept.id !== id);
  for (const each of [idOfCopy(id), id])
    await deleteKeptVideo(each).catch((error) => showProblem(toProblem(error)));
  useSaving.setState(({ result }) => ({ result: result?.kept?.id === id ? undefined : result }));
  await refreshKeptVideos();
}

/** Asks, if another source would end a job. */
export function mayEndSaving(): boolean {
  const { job } = useSaving.getState();
  const name = job?.kind === 'record' ? 'recording' : 'export';
  return !job || job.isEnding || confirm(`This ends the ${name}. What has been written is kept. Go on?`);
}

/** Ends the job early. What it has written is kept. */
export function stopSaving(): void {
  ending.abort();
  useSaving.setState(({ job }) => ({ job: job && { ...job, isEnding: true } }));
}

async function perform(job: RecordJob | ExportJob): Promise<void> {
  const kind = job.type;
  const session = sessionSignal();
  ending = new AbortController();
  session.addEventListener('abort', stopSaving);
  useSaving.setState({ job: { kind }, result: undefined });
  notify('saving', undefined);
  showProblem(undefined);
  const outcome = await save(job, ending.signal, (progress) =>
    useSaving.setState((state) => ({ job: { ...state.job, kind, progress } })),
  );
  session.removeEventListener('abort', stopSaving);

  const { kept, problem, format } = outcome;
  const isSaved = kind === 'export' && !ending.signal.aborted && !problem;
  if (kept && isSaved) download(kept.file, kept.name);
  if (problem) showProblem(problem);
  if (outcome.isCut)
    notify('saving', 'The source could not be read to the end of the range, so the export is shorter.');
  if ((outcome.skipped ?? 0) > 0.01 * outcome.frames)
    notify(
      'saving',
      `The camera sped up while recording, so ${outcome.skipped} frames were left out to keep true time.`,
    );
  if (format && format !== job.format)
    notify(
      'saving',
      `This browser has no H.264 encoder for that size, so the video is ${FORMATS[format].label}.`,
    );
  useSaving.setState({ job: undefined, result: kept && { ...outcome, kind, isSaved } });
  void refreshKeptVideos(kept);
}

export async function record(): Promise<void> {
  const { options, job } = useSaving.getState();
  const { stats } = useSession.getState();
  if (job) return;
  const { settings, halvings } = currentRecipe();
  const isRateKnown = stats?.measuredFps && stats.delivered > KNOWN_RATE_SECONDS * stats.measuredFps;
  const sourceFps = (isRateKnown && ((!settings.captureFps && stats.fps) || stats.measuredFps)) || undefined;
  const { port1, port2 } = new MessageChannel();
  const session = sessionSignal();
  useSession.setState({ heldHalvings: halvings });
  command({ type: 'record', recording: { port: port1, content: options.content } }, [port1]);
  const {
    format,
    monochrome,
    frames = Infinity,
    stem = fileStem() + SUFFIXES.record[options.content],
  } = options;
  await perform({
    type: 'record',
    port: port2,
    format,
    monochrome,
    stem,
    isMagnified: options.content !== 'clean',
    frameLimit: frames,
    playback: options.playback,
    captureFps: settings.captureFps ?? undefined,
    sourceFps,
  });
  if (session.aborted) return;
  command({ type: 'record', recording: null });
  useSession.setState({ heldHalvings: undefined });
}

export interface ExportOptions {
  readonly content: Content;
  readonly format: FormatName;
  readonly fps: number;
  readonly range: TimeRange;
  /** The amplified picture shows only what was added, on gray. */
  readonly changeOnly: boolean;
  readonly steadiesCamera: boolean;
  readonly caption?: ExportJob['caption'];
}

/** Why an export loses the clip's sound. Undefined if it keeps it, or if there is none. */
export function soundLoss(
  { format, fps }: ExportOptions,
  video: VideoInfo,
  containers: readonly string[] | undefined,
): string | undefined {
  if (!containers) return undefined;
  if (Math.abs(fps / video.fps - 1) > 2e-3) return 'it plays at another speed';
  if (containers.includes(format)) return undefined;
  return containers.length > 0
    ? `only ${containers.map((each) => FORMATS[each as FormatName].label).join(' or ')} can keep it`
    : 'the page cannot take sound from this kind of file, though the eulerscope command can';
}

/** Takes the settings as they are now; later changes do not reach it. */
export async function exportFile(options: ExportOptions): Promise<void> {
  const { source, video, soundContainers } = useSession.getState();
  if (!source?.file || !video || useSaving.getState().job) return;
  changePlayback({ playing: false });
  const shown = currentRecipe();
  const recipe = { ...shown, overlay: { ...shown.overlay, changeOnly: options.changeOnly } };
  const captureFps = recipe.settings.captureFps ?? video.fps;
  await perform({
    type: 'export',
    ...options,
    file: source.file,
    recipe,
    isMagnified: options.content !== 'clean' && recipe.settings.amplification !== 0,
    blush: blushWithin(options.range),
    captureFps,
    timeScale: video.isVariable ? video.fps / options.fps : undefined,
    sound:
      soundContainers && !soundLoss(options, video, soundContainers)
        ? { file: source.file, range: options.range }
        : undefined,
    stem: fileStem() + (options.changeOnly ? '-change' : SUFFIXES.export[options.content]),
  });
}
