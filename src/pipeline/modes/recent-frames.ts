import { area, sameSize } from '../../engine/image/frame.ts';
import { copyOf, type Picture, recycle } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';

const MOST_SECONDS = 10;
const MOST_BYTES = 160 << 20;
/** Larger frames are halved, so that the seconds fit. */
const MOST_PIXELS = 640 * 480;

/** The last seconds of a live source. */
export class RecentFrames {
  /** The source's pixels to one of those kept. */
  scale = 1;
  private pictures: Picture[] = [];

  constructor(private readonly reshaper: Reshaper) {}

  add(source: Picture): void {
    let picture = copyOf(source);
    for (this.scale = 1; area(picture) > MOST_PIXELS; this.scale *= 2) picture = this.reshaper.halve(picture);
    const { pictures } = this;
    const isStale = (old: Picture) =>
      !sameSize(old, picture) ||
      picture.timestampUs - old.timestampUs > 1e6 * MOST_SECONDS ||
      pictures.length * picture.data.length > MOST_BYTES;
    while (pictures.length > 0 && isStale(pictures[0])) recycle((pictures.shift() as Picture).data);
    pictures.push(picture);
  }

  /** Hands over the frames, and starts anew. */
  take(): Picture[] {
    return this.pictures.splice(0);
  }
}
