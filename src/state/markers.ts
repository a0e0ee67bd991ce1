// Markers, and how they move.
import { create } from 'zustand';
import type { Point } from '../engine/tracking/search.ts';
import { WorkerClient } from '../pipeline/calls.ts';
import workerUrl from '../pipeline/markers/marker.worker.ts?worker&url';
import type { Marker, MarkerNews, MarkerService, MarkerView } from '../pipeline/markers/messages.ts';
import { currentSubject } from './analysis.ts';
import { MOST_MARKERS } from './file-setups.ts';
import { notify, showProblem } from './notices.ts';
import { useParams } from './params.ts';
import { command, sessionSignal, useSession } from './session.ts';
import { useSetup } from './setup.ts';
import { useTools } from './tools.ts';
import { watch } from './watch.ts';

const SETTLE_MS = 150;

interface MarkersState {
  /** In the markers' order. Empty until they have been followed. */
  readonly views: readonly MarkerView[];
  /** Live, where they are now. */
  readonly points: readonly Point[];
  readonly progress: number | undefined;
}

const CLEARED = { views: [], points: [], progress: undefined };

export const useMarkers = create<MarkersState>(() => CLEARED);

export function addMarker(point: Point): void {
  const { markers } = useSetup.getState();
  const { source, position } = useSession.getState();
  if (markers.length === MOST_MARKERS) {
    notify('markers', `There can be ${MOST_MARKERS} markers. Remove one first.`);
    return;
  }
  useSetup.setState({
    markers: [...markers, { ...point, seconds: source?.file ? position : performance.now() }],
  });
  useTools.setState({ plotted: `Marker ${markers.length + 1}` });
}

/** `null` removes it. */
export function changeMarker(index: number, changes: Partial<Marker> | null): void {
  useSetup.setState(({ markers }) => ({
    markers: markers.toSpliced(index, 1, ...(changes ? [{ ...markers[index], ...changes }] : [])),
  }));
  if (!changes || changes.isReference) useTools.setState({ plotted: undefined });
  notify('markers', undefined);
}

export function moveMarker(index: number, point: Point): void {
  const { source, position } = useSession.getState();
  changeMarker(index, { ...point, seconds: source?.file ? position : performance.now() });
}

/** Follows the markers on the current source. Returns the way to stop. */
export function startMarkers(): () => void {
  const session = sessionSignal();
  let client: WorkerClient<MarkerService, MarkerNews> | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const close = () => {
    client?.close();
    client = undefined;
    if (!session.aborted) command({ type: 'markers', port: null });
  };
  const read = () => {
    const { clip, captureFps } = currentSubject();
    return { clip, captureFps, markers: useSetup.getState().markers };
  };
  async function follow({ clip, captureFps, markers }: ReturnType<typeof read>): Promise<void> {
    const isNew = !client;
    client ??= new WorkerClient<MarkerService, MarkerNews>(workerUrl, 'markers', (news) =>
      useMarkers.setState(news),
    );
    if (clip)
      return useMarkers.setState({
        views: await client.call('followFile', clip, markers, captureFps),
        progress: undefined,
      });
    if (isNew) {
      const { port1, port2 } = new MessageChannel();
      void client.call('listen', port2);
      command({ type: 'markers', port: port1 }, [port1]);
    }
    await client.call('followLive', markers, captureFps);
  }
  const fail = ({ message }: Error) => {
    useMarkers.setState(CLEARED);
    showProblem({ message });
  };
  const stopWatching = watch([useParams, useSession, useSetup], read, (job) => {
    const isEmpty = job.markers.length === 0;
    clearTimeout(timer);
    if (job.clip || isEmpty) close();
    useMarkers.setState({ ...CLEARED, progress: job.clip && !isEmpty ? 0 : undefined });
    if (!isEmpty) timer = setTimeout(() => follow(job).catch(fail), job.clip ? SETTLE_MS : 0);
  });
  return () => {
    stopWatching();
    clearTimeout(timer);
    close();
    useMarkers.setState(CLEARED);
  };
}
