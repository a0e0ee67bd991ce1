// The list of modes, and the one that is being shown. The list is the meters'; shapes are found once they are needed.
import { create } from 'zustand';
import type { Analysis } from '../engine/auto/analysis.ts';
import type { ModeSummary } from '../engine/modal-analysis/finding.ts';
import { shownGain } from '../media/output/loop-timing.ts';
import { WorkerClient } from '../pipeline/calls.ts';
import type { ModeLook, ModeNews, ModeService, ShapedModes } from '../pipeline/modes/messages.ts';
import workerUrl from '../pipeline/modes/mode.worker.ts?worker&url';
import type { ModeListing } from '../text/mode-table.ts';
import { currentSubject, useAnalysis, watchSubject } from './analysis.ts';
import { showProblem } from './notices.ts';
import { command, sessionSignal } from './session.ts';

/** A live mode is taken for one of the last seconds' if its frequency is this near. */
const SAME_MODE = 0.05;

type ModeClient = WorkerClient<ModeService, ModeNews>;

export interface ModeList extends ModeListing {
  readonly fps: number;
  readonly frameCount: number;
}

interface ModesState {
  /** Of a live source, they are from its last seconds, and hold the list still. */
  readonly shaped: ShapedModes | undefined;
  /** From 0 to 1 while shapes are found. */
  readonly progress: number | undefined;
  readonly look: ModeLook | undefined;
  /** The place that was clicked, in fractions of the frame. */
  readonly point: { readonly x: number; readonly y: number } | undefined;
  /** From the last comparison. */
  readonly fitsHz: ModeListing['fitsHz'];
  readonly isSaving: boolean;
}

const CLEARED = {
  shaped: undefined,
  progress: undefined,
  look: undefined,
  point: undefined,
  fitsHz: undefined,
};

export const useModes = create<ModesState>(() => ({ ...CLEARED, isSaving: false }));

let client: ModeClient | undefined;
let wantedHz = 0;
let saving: Promise<unknown> = Promise.resolve();

export const modeClient = (): ModeClient | undefined => client;

function newClient(): ModeClient {
  const made: ModeClient = new WorkerClient(
    workerUrl,
    'modes',
    ({ progress }) => client === made && useModes.setState({ progress }),
  );
  return made;
}

export const listOf = ({ movement, seconds, watched, isLive, fps, frameCount }: Analysis): ModeList => ({
  modes: movement?.modes.map(({ summary }) => summary) ?? [],
  artifacts: movement?.artifacts ?? [],
  // Live modes are there now, so no span is given.
  seconds: isLive ? 0 : seconds,
  fps,
  frameCount: isLive ? watched.frames : frameCount,
});

async function busyWith<Result>(work: Promise<Result>): Promise<Result | undefined> {
  useModes.setState({ progress: 0 });
  showProblem(undefined);
  const result = await work.catch(({ message }: Error) => void showProblem({ message }, 'modes'));
  useModes.setState({ progress: undefined });
  return result;
}

/** Of a live source, it lists all the modes of the last seconds. */
export async function findShapes(): Promise<ShapedModes | undefined> {
  const { shaped, progress } = useModes.getState();
  if (shaped || progress !== undefined) return shaped;
  const subject = currentSubject();
  client ??= newClient();
  const found = await busyWith(
    client.call('findShapes', subject, subject.clip && useAnalysis.getState().measured?.analysis),
  );
  useModes.setState({ shaped: found });
  return found;
}

/** A file that is being saved keeps its worker. */
function dropClient(): void {
  const old = client;
  client = undefined;
  void saving.finally(() => old?.close());
}

function replaceClient(): void {
  dropClient();
  if (currentSubject().clip) return;
  const { port1, port2 } = new MessageChannel();
  client = newClient();
  void client.call('listen', port2);
  command({ type: 'modes', port: port1 }, [port1]);
}

/** Ends the work under way, and keeps what was found before it. */
export function cancelModes(): void {
  replaceClient();
  useModes.setState({ progress: undefined });
}

export const forgetShapes = (): void => useModes.setState(CLEARED);

/** Keeps the shapes true to the current source. Returns the way to stop. */
export function startModes(): () => void {
  const session = sessionSignal();
  const stopWatching = watchSubject(() => {
    forgetShapes();
    replaceClient();
  });
  return () => {
    stopWatching();
    forgetShapes();
    dropClient();
    if (!session.aborted) command({ type: 'modes', port: null });
  };
}

export const closeMode = (): void => useModes.setState({ look: undefined, point: undefined });

/** A choice that is made while the shapes are being found takes the place of the one before. */
export async function chooseMode({ hz }: Pick<ModeSummary, 'hz'>): Promise<void> {
  wantedHz = hz;
  const shaped = await findShapes();
  const misses = shaped?.modes.map((each) => Math.abs(each.hz / wantedHz - 1)) ?? [];
  const mode = misses.indexOf(Math.min(SAME_MODE, ...misses));
  if (!shaped || mode < 0) return;
  const gain = shownGain(shaped.modes[mode].amplitudePx, shaped.size);
  useModes.setState(({ look }) => ({
    look: { mode, gain, overlay: look?.overlay ?? 'none' },
  }));
}

export function changeLook(changes: Partial<ModeLook>): void {
  useModes.setState(({ look }) => ({ look: look && { ...look, ...changes } }));
}

/** Runs one save to its end, whatever happens to the list meanwhile. */
export async function saveWith(save: (by: ModeClient) => Promise<void>): Promise<void> {
  if (!(await findShapes()) || !client) return;
  useModes.setState({ isSaving: true });
  saving = save(client).catch(({ message }: Error) => showProblem({ message }));
  await saving;
  useModes.setState({ isSaving: false });
}
