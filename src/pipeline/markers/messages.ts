// What the page and the marker worker say to each other.
import type { Point } from '../../engine/tracking/search.ts';
import type { FileClip, PlaceView } from '../meters/messages.ts';

/** A point that was clicked, in fractions of the frame. */
export interface Marker extends Point {
  /** The playing time of the frame that it was put on. Live, any number that no other marker has. */
  readonly seconds: number;
  /** It stands still in the world, so its movement is the camera's. */
  readonly isReference?: boolean;
}

export interface MarkerView extends PlaceView {
  /** Where it is at each of the trajectory's times, in fractions of the frame. */
  readonly ride: readonly Point[];
  /** The playing time that the trajectory's times count from. */
  readonly originSeconds: number;
}

export interface MarkerService {
  followFile(clip: FileClip, markers: readonly Marker[], captureFps?: number | null): Promise<MarkerView[]>;
  /** Starts to take live frames through the port. */
  listen(port: MessagePort): void;
  followLive(markers: readonly Marker[], captureFps?: number | null): void;
}

export interface MarkerNews {
  readonly progress?: number;
  /** Live: where the markers are now, and a few times a second their last seconds. */
  readonly points?: readonly Point[];
  readonly views?: readonly MarkerView[];
}
