// Follows markers from one frame on, and describes their movement.

import { TrackLog } from '../../engine/clip/track.ts';
import type { Size } from '../../engine/image/frame.ts';
import { phaseLead } from '../../engine/modal-analysis/parts.ts';
import { resampleEvenly } from '../../engine/modal-analysis/trajectory.ts';
import { movementIn, strongestResponse } from '../../engine/modal-analysis/wave-tone.ts';
import { markerRegion } from '../../engine/tracking/marker.ts';
import type { Point } from '../../engine/tracking/search.ts';
import type { Marker, MarkerView } from './messages.ts';

export class MarkerFollower {
  private readonly log: TrackLog;
  private readonly rides: Point[][];

  constructor(
    kernels: WebAssembly.Module,
    readonly size: Size,
    readonly markers: readonly Marker[],
    captureFps?: number | null,
  ) {
    const regions = markers.map((marker) => markerRegion(marker, size));
    const references = regions.filter((_, at) => markers[at].isReference);
    this.log = new TrackLog(kernels, { ...size, regions, references, captureFps });
    this.rides = markers.map(() => []);
  }

  /** Returns where the markers are. */
  push(frame: Uint8Array, timestampUs: number): Point[] {
    const { markers, size } = this;
    return this.log.push(frame, timestampUs).map(({ offset }, at) => {
      const point = { x: markers[at].x + offset.x / size.width, y: markers[at].y + offset.y / size.height };
      this.rides[at].push(point);
      return point;
    });
  }

  keepLast(count: number): void {
    this.log.keepLast(count);
    for (const ride of this.rides) ride.splice(0, ride.length - count);
  }

  /** Without their names, which go by their places in the page's list. */
  get views(): Omit<MarkerView, 'name'>[] {
    const { tracks, timeline } = this.log;
    const seconds = Float64Array.from(tracks.seconds, (time) => time * timeline.slowdown);
    const moving = tracks.regions.map(({ xPx, yPx }, at) => {
      const [x, y] = [xPx, yPx].map((values) => Float64Array.from(values));
      const { rate, waves } = resampleEvenly(seconds, [x, y]);
      const response = this.markers[at].isReference ? undefined : strongestResponse(waves);
      return { x, y, waves, response, hz: (response?.cycles ?? 0) * rate * timeline.slowdown };
    });
    const first = moving.find(({ response }) => response);
    return moving.map(({ x, y, waves, response, hz }, at) => {
      const common = first?.response;
      const isInStep =
        response &&
        common &&
        Math.abs(response.cycles - common.cycles) * common.ridge.length <
          1 + common.wander * common.ridge.length;
      return {
        region: markerRegion(this.markers[at], this.size),
        trajectory: { seconds, x, y },
        tone: response && { hz, ...movementIn(waves, response) },
        // Phases compare only against the very same wave.
        phase: isInStep ? phaseLead(movementIn(waves, common), movementIn(first.waves, common)) : undefined,
        ride: this.rides[at],
        originSeconds: timeline.firstUs / 1e6,
      };
    });
  }
}
