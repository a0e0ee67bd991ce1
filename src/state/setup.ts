// What belongs to one source and never to another: its capture rate, regions, markers, scale and trim.
import { create } from 'zustand';
import type { TimeRange } from '../media/files/video-file.ts';
import type { FileSetup } from '../text/setup.ts';
import { useParams } from './params.ts';

/** The rest is kept with the params and the playback. */
type Setup = Omit<FileSetup, 'captureFps' | 'regions' | 'confine' | 'start' | 'end'>;

const NONE: Setup = { markers: [] };

export const useSetup = create<Setup>(() => NONE);

export function clearSetup(): void {
  useSetup.setState(NONE, true);
  useParams.setState(({ settings }) => ({
    settings: { ...settings, captureFps: null },
    regions: [],
    confine: false,
    signal: undefined,
  }));
}

/** What a link has given stands. */
export function applySetup({ captureFps, regions, confine, start, end, ...own }: FileSetup): void {
  useSetup.setState(own, true);
  const given = useParams.getState();
  if (captureFps && !given.settings.captureFps)
    useParams.setState({ settings: { ...given.settings, captureFps } });
  if (regions.length > 0 && given.regions.length === 0) useParams.setState({ regions, confine });
}

export function currentSetup({ start, end }: TimeRange): FileSetup {
  const { settings, regions, confine } = useParams.getState();
  return {
    ...useSetup.getState(),
    captureFps: settings.captureFps ?? undefined,
    regions,
    confine,
    start: start || undefined,
    end: end === Infinity ? undefined : end,
  };
}
