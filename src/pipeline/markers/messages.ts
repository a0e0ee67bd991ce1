// What the page and the marker worker say to each other.
import type { MarkerMovement } from '../../engine/modal-analysis/marker-movement.ts';
import type { Marker } from '../../engine/tracking/marker.ts';
import type { Point } from '../../engine/tracking/search.ts';
import type { FileClip } from '../meters/messages.ts';

export interface MarkerService {
  followFile(
    clip: FileClip,
    markers: readonly Marker[],
    captureFps?: number | null,
  ): Promise<MarkerMovement[]>;
  /** Starts to take live frames through the port. */
  listen(port: MessagePort): void;
  followLive(markers: readonly Marker[], captureFps?: number | null): void;
}

export interface MarkerNews {
  readonly progress?: number;
  /** Live: where the markers are now, and a few times a second their last seconds. */
  readonly points?: readonly Point[];
  readonly movements?: readonly MarkerMovement[];
}
