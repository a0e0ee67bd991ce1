// The tracks that the meters tell as they read a file. The player draws its first effect from them.
import type { Tracks } from '../engine/record/record.ts';
import { command, useSession } from './session.ts';

/** The meters may start before the player has opened the file. */
let waiting: Tracks | undefined;

export function shareTracks(tracks: Tracks): void {
  if (useSession.getState().video) command({ type: 'tracks', tracks });
  else waiting = tracks;
}

useSession.subscribe(({ source, video }) => {
  const tracks = waiting;
  if (video || !source) waiting = undefined;
  if (video && tracks) shareTracks(tracks);
});
