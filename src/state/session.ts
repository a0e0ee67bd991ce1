// The running source and its pipeline. One runs at a time.

import { create } from 'zustand';
import type { Settings } from '../engine/settings/schema.ts';
import { notesOn, type VideoInfo, WHOLE } from '../media/files/video-file.ts';
import type { Problem } from '../media/problem.ts';
import { toProblem } from '../media/problem.ts';
import type { Command, Playback, Report, Source, Stats } from '../pipeline/capture/messages.ts';
import { Pipeline } from '../pipeline/pipeline.ts';
import { MOST_HALVINGS, type Recipe } from '../pipeline/pool/recipe.ts';
import { Screen } from '../pipeline/screen.ts';
import { RESOLUTIONS } from '../text/link.ts';
import type { FileSetup } from '../text/setup.ts';
import { LoadGovernor } from './load.ts';
import { notify, showProblem, useNotices } from './notices.ts';
import { useParams } from './params.ts';
import { applySetup, clearSetup, currentSetup, useSetup } from './setup.ts';
import { keepAwake } from './wake-lock.ts';
import { watch } from './watch.ts';

export interface Session {
  /** Undefined on the first screen. */
  readonly source:
    | {
        readonly kind: Source['kind'];
        readonly label: string;
        readonly file?: File;
        /** It is magnified already, and is only played. */
        readonly isPlain?: boolean;
      }
    | undefined;
  /** The shape of the picture; undefined until the first has come. */
  readonly aspect: number | undefined;
  readonly stats: Stats | undefined;
  readonly video: VideoInfo | undefined;
  /** The containers that can hold a file's sound as it is. Undefined: it has none. */
  readonly soundContainers: readonly string[] | undefined;
  readonly playback: Playback;
  readonly position: number;
  /** The least halvings that this machine keeps up with. */
  readonly autoHalvings: number;
  /** Holds the resolution still, for a recording. */
  readonly heldHalvings: number | undefined;
}

const IDLE: Session = {
  source: undefined,
  aspect: undefined,
  stats: undefined,
  video: undefined,
  soundContainers: undefined,
  playback: { playing: true, loop: true, speed: 1, range: WHOLE },
  position: 0,
  autoHalvings: 0,
  heldHalvings: undefined,
};

export const useSession = create<Session>(() => IDLE);
export const screen = new Screen();

let lifetime = new AbortController();
let pipeline: Pipeline | undefined;
let sentRecipe = '';
let governor = new LoadGovernor();
/** The source that the setup belongs to. Until there has been one, a link's setup waits for the first. */
let last: Session['source'];
/** How the picture was tuned when this kind of source was taken up. */
let tuningBefore = currentTuning();

function currentTuning() {
  const { auto, preset, settings, view, resolution, isRestored } = useParams.getState();
  return { auto, preset, settings, view, resolution, isRestored };
}

/** Aborts when the current source stops. */
export const sessionSignal = (): AbortSignal => lifetime.signal;

export const command = (message: Command, transfer?: Transferable[]): void =>
  pipeline?.send(message, transfer);

/** The settings, with the capture rate from the file where the user has stated none. */
export function effectiveSettings(): Settings {
  const { settings } = useParams.getState();
  return { ...settings, captureFps: settings.captureFps ?? useSession.getState().video?.captureFps };
}

export function currentRecipe(): Recipe {
  const { auto, view, resolution, regions, confine } = useParams.getState();
  const { autoHalvings, heldHalvings, source } = useSession.getState();
  return {
    settings: {
      ...effectiveSettings(),
      ...((auto === 'looking' || source?.isPlain) && { amplification: 0 }),
    },
    overlay: { region: (confine && regions[0]) || null, changeOnly: view === 'change' && !source?.isPlain },
    halvings: source?.isPlain ? 0 : (heldHalvings ?? Math.max(autoHalvings, RESOLUTIONS.indexOf(resolution))),
    keepsCleanSharp: autoHalvings > RESOLUTIONS.indexOf(resolution),
  };
}

function sendRecipe(): void {
  if (!pipeline) return;
  const recipe = currentRecipe();
  const text = JSON.stringify(recipe);
  if (text !== sentRecipe) pipeline.send({ type: 'recipe', recipe });
  sentRecipe = text;
}
useParams.subscribe(sendRecipe);
useSession.subscribe(sendRecipe);

export function stop(problem?: Problem): void {
  lifetime.abort();
  pipeline?.close();
  pipeline = undefined;
  screen.clear();
  useSession.setState(IDLE);
  useNotices.setState(({ notices: { link, saving } }) => ({ problem, notices: { link, saving } }));
}

/** Stops what runs and shows that `source` is starting. The signal aborts when it stops in turn. */
export function begin(source: NonNullable<Session['source']>): AbortSignal {
  stop();
  lifetime = new AbortController();
  if (last?.kind !== source.kind) {
    // What suits the demo or a file says nothing of another kind of scene. A camera's tuning suits its own recordings.
    if (last && last.kind !== 'camera') useParams.setState(tuningBefore);
    tuningBefore = currentTuning();
  }
  if (last && (last.kind !== source.kind || source.file)) clearSetup();
  if (last && last.kind !== source.kind)
    useParams.setState(({ settings }) => ({ settings: { ...settings, mirror: undefined } }));
  last = source;
  if (typeof VideoFrame === 'undefined') {
    stop({
      message:
        'This browser lacks WebCodecs, or the address is not secure. Use a current Chrome, Edge or Firefox, over https:// or on localhost.',
    });
  } else {
    useSession.setState({ source });
    keepAwake(lifetime.signal);
  }
  return lifetime.signal;
}

export function run(source: Source): void {
  const recipe = currentRecipe();
  sentRecipe = JSON.stringify(recipe);
  governor = new LoadGovernor();
  void screen.prepare();
  pipeline = new Pipeline(source, recipe, {
    show(showing) {
      screen.show(showing);
      const { width, height, timestampUs } = showing.clean;
      if (source.kind === 'file') useSession.setState({ position: timestampUs / 1e6 });
      if (useSession.getState().aspect !== width / height) useSession.setState({ aspect: width / height });
    },
    report: hear,
  });
}

/** A setup that is `given` replaces the file's stored one. */
export async function openFile(file: File, isPlain = false, given?: FileSetup): Promise<void> {
  const signal = begin({ kind: 'file', label: file.name, file, isPlain });
  const { identify, loadSetup, saveSetup } = await import('./file-setups.ts');
  const id = await identify(file);
  if (signal.aborted) return;
  if (given) {
    clearSetup();
    saveSetup(id, given);
  }
  const setup = given ?? loadSetup(id);
  const { start = 0, end = Infinity } = setup;
  applySetup(setup);
  useSession.setState({ playback: { ...IDLE.playback, range: { start, end } } });
  run({ kind: 'file', file });
  let hasChanged = false;
  const stopSaving = watch(
    [useParams, useSetup, useSession],
    () => currentSetup(useSession.getState().playback.range),
    (now) => {
      if (hasChanged) saveSetup(id, now);
      hasChanged = true;
    },
  );
  signal.addEventListener('abort', stopSaving);
}

/** Several pictures are one video, and so are a recording and its header. Throws an error that names the file. */
export async function footageOf(files: readonly File[]): Promise<{ file: File; remark?: string }> {
  const [{ bytesOf }, { gather }, { packFacts }] = await Promise.all([
    import('../media/files/bytes.ts'),
    import('../media/files/gather.ts'),
    import('../media/files/facts.ts'),
  ]);
  try {
    const footage = await gather(files.map((data) => ({ name: data.name, data, bytes: bytesOf(data) })));
    return { file: packFacts(footage), remark: footage.remark };
  } catch (error) {
    throw new Error(`“${files[0].name}” cannot be played. ${toProblem(error).message}`);
  }
}

export function startDemo(): void {
  if (!begin({ kind: 'demo', label: 'Demo scene' }).aborted) run({ kind: 'demo' });
}

export function changePlayback(changes: Partial<Playback>): void {
  const playback = { ...useSession.getState().playback, ...changes };
  useSession.setState({ playback });
  command({ type: 'playback', playback });
}

export const seek = (seconds: number): void => command({ type: 'seek', seconds });

export function step(forward: boolean): void {
  changePlayback({ playing: false });
  command({ type: 'step', forward });
}

function lowerResolution(): void {
  const { halvings } = currentRecipe();
  governor.noteOverload(performance.now() / 1000);
  if (halvings === MOST_HALVINGS || useSession.getState().heldHalvings !== undefined) {
    notify(
      'load',
      'This machine cannot keep up, so frames are being dropped. Choose a smaller camera mode or a lighter filter type.',
    );
    return;
  }
  useSession.setState({ autoHalvings: halvings + 1 });
  notify(
    'load',
    `This machine could not keep up, so the picture is now processed at ${RESOLUTIONS[halvings + 1]} resolution.`,
  );
}

function raiseResolution({ dropped }: Stats): void {
  const { autoHalvings, heldHalvings } = useSession.getState();
  if (
    autoHalvings === 0 ||
    heldHalvings !== undefined ||
    !governor.hasRoom(dropped, performance.now() / 1000)
  )
    return;
  useSession.setState({ autoHalvings: autoHalvings - 1 });
  notify('load', undefined);
}

function hear(report: Exclude<Report, { type: 'show' }>): void {
  const { source, stats, video, playback } = useSession.getState();
  switch (report.type) {
    case 'stats':
      if (report.stats.refusal !== stats?.refusal)
        showProblem(report.stats.refusal ? { message: report.stats.refusal } : undefined);
      useSession.setState({ stats: report.stats });
      raiseResolution(report.stats);
      break;
    case 'opened': {
      notify('file', notesOn(report.info).join(' '));
      useSession.setState({ video: report.info });
      if (source && report.info.isMagnified) useSession.setState({ source: { ...source, isPlain: true } });
      command({ type: 'playback', playback });
      break;
    }
    case 'sound':
      useSession.setState({ soundContainers: report.containers });
      break;
    case 'ended':
      if (report.isCut && video) {
        notify('loss', `This file is cut short or damaged. It plays for ${report.seconds.toFixed(1)} s.`);
        useSession.setState({ video: { ...video, seconds: report.seconds } });
      }
      if (!playback.loop) useSession.setState({ playback: { ...playback, playing: false } });
      break;
    case 'overloaded':
      lowerResolution();
      break;
    case 'replaced':
      notify('worker', 'A worker crashed and was replaced. The effect is building up again.');
      break;
    case 'failed':
      stop(report.problem);
  }
}
