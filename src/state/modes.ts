// The list of modes, and the one that is being shown.
import { create } from 'zustand';
import { WHOLE_FRAMES } from '../engine/meters/reading.ts';
import { matchAliases, type TrueFrequency } from '../engine/modes/aliases.ts';
import { framesIn, WHOLE } from '../media/files/video-file.ts';
import { ModeClient } from '../pipeline/modes/client.ts';
import type { ModeList, ModeLook, ModeSubject } from '../pipeline/modes/messages.ts';
import { showProblem } from './notices.ts';
import { useParams } from './params.ts';
import { command, effectiveSettings, sessionSignal, useSession } from './session.ts';
import { watch } from './watch.ts';

/** A file is analyzed once its region and range have rested, and a live source once it has some seconds to give. */
const WAIT_MS = { file: 400, live: 6000 };
/** The swing that a mode is shown at, as a share of the frame's longer side. */
const SHOWN_SWING = 0.009;

interface ModesState {
  readonly list: ModeList | undefined;
  /** From 0 to 1 while a clip is analyzed. */
  readonly progress: number | undefined;
  readonly isWaiting: boolean;
  readonly look: ModeLook | undefined;
  /** The place that was clicked, in fractions of the frame. */
  readonly point: { readonly x: number; readonly y: number } | undefined;
  readonly second:
    | { readonly name: string; readonly fps: number; readonly fits: readonly TrueFrequency[] }
    | undefined;
}

const CLEARED = {
  list: undefined,
  progress: undefined,
  isWaiting: false,
  look: undefined,
  point: undefined,
  second: undefined,
};

export const useModes = create<ModesState>(() => CLEARED);

let client: ModeClient | undefined;
let secondClient: ModeClient | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

export const modeClient = (): ModeClient | undefined => client;

const newClient = () => new ModeClient((progress) => useModes.setState({ progress }));

function currentSubject(): ModeSubject {
  const { source, playback } = useSession.getState();
  return {
    region: useParams.getState().regions[0],
    captureFps: effectiveSettings().captureFps,
    clip: source?.file && { file: source.file, range: playback.range },
  };
}

async function analyze(by: ModeClient, subject: ModeSubject): Promise<ModeList | undefined> {
  useModes.setState({ progress: 0 });
  const list = await by.call('find', subject).catch(({ message }: Error) => void showProblem({ message }));
  useModes.setState({ progress: undefined });
  return list;
}

export async function findModes(): Promise<void> {
  clearTimeout(timer);
  useModes.setState(CLEARED);
  useModes.setState({ list: client && (await analyze(client, currentSubject())) });
}

function close(): void {
  clearTimeout(timer);
  client?.close();
  secondClient?.close();
  useModes.setState(CLEARED);
}

/** Drops the list and any analysis under way. */
export function resetModes(): void {
  close();
  client = newClient();
  if (currentSubject().clip) return;
  const { port1, port2 } = new MessageChannel();
  void client.call('listen', port2);
  command({ type: 'modes', port: port1 }, [port1]);
}

/** Keeps the list true to the current source. A long file waits to be asked. Returns the way to stop. */
export function startModes(): () => void {
  const session = sessionSignal();
  const stopWatching = watch([useParams, useSession], currentSubject, ({ clip }) => {
    resetModes();
    const { video } = useSession.getState();
    if (clip && video && framesIn(clip.range, video) > WHOLE_FRAMES) return;
    useModes.setState({ isWaiting: true });
    timer = setTimeout(findModes, clip ? WAIT_MS.file : WAIT_MS.live);
  });
  return () => {
    stopWatching();
    close();
    if (!session.aborted) command({ type: 'modes', port: null });
  };
}

export function chooseMode(mode: number | undefined): void {
  const { list, look } = useModes.getState();
  if (!list || mode === undefined) {
    useModes.setState({ look: undefined, point: undefined });
    return;
  }
  const gain = (SHOWN_SWING * Math.max(list.size.width, list.size.height)) / list.modes[mode].amplitudePx;
  useModes.setState({
    look: { mode, gain: Math.max(1, Number(gain.toPrecision(2))), overlay: look?.overlay ?? 'none' },
  });
}

export function changeLook(changes: Partial<ModeLook>): void {
  useModes.setState(({ look }) => ({ look: look && { ...look, ...changes } }));
}

/** Finds the true frequencies that fit both the list and a clip of the same thing at another rate. */
export async function compareWith(file: File, captureFps: number | undefined): Promise<void> {
  secondClient = newClient();
  const other = await analyze(secondClient, { captureFps, clip: { file, range: WHOLE } });
  secondClient.close();
  const { list } = useModes.getState();
  if (!list || !other) return;
  if (Math.abs(other.fps / list.fps - 1) > 0.02) {
    useModes.setState({ second: { name: file.name, fps: other.fps, fits: matchAliases(list, other) } });
  } else {
    showProblem({
      message: `“${file.name}” has the same frame rate as this clip, so it tells nothing new. Film at another rate, or enter its capture rate.`,
    });
  }
}
