import type { MotionRecord } from './record.ts';
import { copyOfTracks, sliceOf } from './record.ts';

/** About a quarter of an hour at 30 frames a second. */
const MOST_BYTES = 96 << 20;

/** Keeps the displacements in a clip's segments, each sample once, so that any place can be plotted from end to end. */
export class RecordArchive {
  /** Empty for a clip that is too long to keep. */
  segments: MotionRecord[] = [];
  private bytes = 0;
  private endSeconds = -Infinity;

  get isEmpty(): boolean {
    return this.endSeconds === -Infinity;
  }

  add(record: MotionRecord): void {
    const { startSeconds, rate, length } = record;
    const fresh = sliceOf(record, Math.max(0, Math.round((this.endSeconds - startSeconds) * rate)), length);
    this.endSeconds = startSeconds + length / rate;
    this.bytes += 8 * fresh.length * fresh.tiles.length;
    if (this.bytes > MOST_BYTES) {
      this.segments = [];
      return;
    }
    this.segments.push(copyOfTracks(fresh));
  }
}
