// Markers, and how they move.
import { useMemo } from 'react';
import { create } from 'zustand';
import type { Size } from '../engine/image/frame.ts';
import type { MarkerMovement } from '../engine/modal-analysis/marker-movement.ts';
import { middleOf } from '../engine/tracking/marker.ts';
import type { Point } from '../engine/tracking/search.ts';
import { WorkerClient } from '../pipeline/calls.ts';
import workerUrl from '../pipeline/markers/marker.worker.ts?worker&url';
import type { MarkerNews, MarkerService } from '../pipeline/markers/messages.ts';
import { isBlank, type NamedMarker, nameMarkers } from '../text/markers.ts';
import { MOST_CORRECTIONS, MOST_MARKERS, type SetMarker } from '../text/setup.ts';
import { currentSubject } from './analysis.ts';
import { notify, showProblem } from './notices.ts';
import { useParams } from './params.ts';
import { command, sessionSignal, useSession } from './session.ts';
import { useSetup } from './setup.ts';
import { useTools } from './tools.ts';
import { watch } from './watch.ts';

const SETTLE_MS = 150;

interface MarkersState {
  /** In the markers' order. Empty until they have been followed, and out of date while there is `progress`. */
  readonly movements: readonly MarkerMovement[];
  /** Live, where they are now. */
  readonly points: readonly Point[];
  readonly progress: number | undefined;
}

const CLEARED = { movements: [], points: [], progress: undefined };

export const useMarkers = create<MarkersState>(() => CLEARED);

/** With their names, and in the user's axes. */
export function useNamedMarkers(): NamedMarker[] {
  const movements = useMarkers((state) => state.movements);
  const { markers, axes, isYUp } = useSetup();
  return useMemo(() => nameMarkers(movements, { markers, axes, isYUp }), [movements, markers, axes, isYUp]);
}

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
export function changeMarker(index: number, changes: Partial<SetMarker> | null): void {
  useSetup.setState(({ markers }) => ({
    markers: markers.toSpliced(index, 1, ...(changes ? [{ ...markers[index], ...changes }] : [])),
  }));
  if (!changes || changes.isReference) useTools.setState({ plotted: undefined });
  notify('markers', undefined);
}

/** Whether a time is that of the frame which a file shows. */
export function isShowing(seconds: number): boolean {
  const { position, video } = useSession.getState();
  return video !== undefined && Math.abs(seconds - position) < 0.4 / video.fps;
}

/** On a paused file, it corrects the track from that frame on. Elsewhere it starts the marker anew. */
export function moveMarker(index: number, point: Point): void {
  const { source, position, playback } = useSession.getState();
  const { seconds, corrections = [] } = useSetup.getState().markers[index];
  const movement = useMarkers.getState().movements.at(index);
  if (!source?.file || playback.playing || (movement && isBlank(movement))) {
    changeMarker(index, {
      ...point,
      seconds: source?.file ? position : performance.now(),
      corrections: undefined,
    });
  } else if (isShowing(seconds)) {
    // Within its box it stays where it is put, and does not take the same object again.
    const box = movement?.region;
    const isNear =
      box &&
      Math.abs(point.x - middleOf(box).x) < box.width / 2 &&
      Math.abs(point.y - middleOf(box).y) < box.height / 2;
    changeMarker(index, { ...point, ...(isNear && { size: { width: box.width, height: box.height } }) });
  } else {
    const others = corrections.filter((each) => !isShowing(each.seconds));
    if (others.length < MOST_CORRECTIONS)
      changeMarker(index, { corrections: [...others, { ...point, seconds: position }] });
    else
      notify(
        'markers',
        `A marker can have ${MOST_CORRECTIONS} corrections. Trim the clip, or add another marker.`,
      );
  }
}

/** `size` is in fractions of the frame. */
export function resizeMarker(index: number, size: Size): void {
  const box = useMarkers.getState().movements.at(index)?.region;
  changeMarker(index, { ...(box && useSession.getState().source?.file && middleOf(box)), size });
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
    return {
      clip,
      captureFps,
      markers: useSetup.getState().markers.map(({ name, fit, ...followed }) => followed),
    };
  };
  async function follow({ clip, captureFps, markers }: ReturnType<typeof read>): Promise<void> {
    const isNew = !client;
    client ??= new WorkerClient<MarkerService, MarkerNews>(workerUrl, 'markers', (news) =>
      useMarkers.setState(news),
    );
    if (clip)
      return useMarkers.setState({
        movements: await client.call('followFile', clip, markers, captureFps),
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
    // While a correction is followed up, the markers ride on as they did.
    const { movements } = useMarkers.getState();
    const kept = job.clip && movements.length === job.markers.length ? movements : [];
    useMarkers.setState({ ...CLEARED, movements: kept, progress: job.clip && !isEmpty ? 0 : undefined });
    if (!isEmpty) timer = setTimeout(() => follow(job).catch(fail), job.clip ? SETTLE_MS : 0);
  });
  return () => {
    stopWatching();
    clearTimeout(timer);
    close();
    useMarkers.setState(CLEARED);
  };
}
