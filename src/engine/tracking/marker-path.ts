// One marker's way through a clip, in both directions from its own frame. Each correction starts a new run outward.
import type { Region, Size } from '../image/frame.ts';
import { type Marker, markerRegion, middleOf, type Placing, takeRegion } from './marker.ts';
import { type Fix, MarkerRun } from './marker-track.ts';
import { distance } from './prediction.ts';
import type { Point } from './search.ts';

const stepBetween = (from?: Point & Partial<Fix>, to?: Point & Partial<Fix>): Point | undefined =>
  from && to && !from.gap && !to.gap ? { x: to.x - from.x, y: to.y - from.y } : undefined;

export class MarkerPath {
  /** By the frames' indexes. */
  readonly fixes: Fix[] = [];
  /** Its own frame, and the box that it took there. */
  home: { readonly index: number; readonly region: Region } | undefined;
  private run: MarkerRun | undefined;
  /** The corrections still to come in each direction, nearest first. */
  private readonly later: Placing[];
  private readonly earlier: Placing[];

  /** `slack` is half a frame, in seconds. */
  constructor(
    private readonly kernels: WebAssembly.Module,
    private readonly size: Size,
    private readonly marker: Marker,
    private readonly slack: number,
  ) {
    const all = marker.corrections?.toSorted((a, b) => a.seconds - b.seconds) ?? [];
    this.later = all.filter(({ seconds }) => seconds > marker.seconds);
    this.earlier = all.filter(({ seconds }) => seconds < marker.seconds).reverse();
  }

  forward(index: number, seconds: number, frame: Uint8Array): void {
    const { kernels, size, marker, slack } = this;
    if (this.home) this.step(index, 1, frame, this.later, (own) => own.seconds < seconds + slack);
    else if (marker.seconds < seconds + slack) {
      this.home = { index, region: takeRegion(kernels, size, frame, marker) };
      this.fixes[index] = this.start(this.home.region, {}).follow(frame);
    }
  }

  /** Call it after the last `forward`. A frame that could not be read is a gap. */
  back(index: number, seconds: number, frame: Uint8Array | undefined): void {
    const { home, fixes, slack } = this;
    if (!home || index > home.index) return;
    if (index === home.index && frame) {
      const run = this.start(home.region, { velocity: stepBetween(fixes[index + 1], fixes[index]) });
      run.shareAxesWith(fixes[index].run);
      run.follow(frame);
    } else if (frame) this.step(index, -1, frame, this.earlier, (own) => own.seconds > seconds - slack);
    else fixes[index] ??= { ...fixes[index + 1], gap: 'hidden' };
  }

  private start(region: Region, from: { velocity?: Point; angle?: number }): MarkerRun {
    this.run?.end();
    this.run = new MarkerRun(this.kernels, this.size, region, {
      ...from,
      isReference: this.marker.isReference,
    });
    return this.run;
  }

  private step(
    index: number,
    way: 1 | -1,
    frame: Uint8Array,
    waiting: Placing[],
    isDue: (own: Placing) => boolean,
  ): void {
    const { fixes, size } = this;
    const placing = waiting.splice(0, waiting.findLastIndex(isDue) + 1).at(-1);
    if (!placing) {
      fixes[index] = (this.run as MarkerRun).follow(frame);
      return;
    }
    const region = markerRegion(placing, size, this.home?.region);
    const last = fixes[index - way];
    const step = stepBetween(last, {
      x: middleOf(region).x * size.width,
      y: middleOf(region).y * size.height,
    });
    const usual = stepBetween(fixes[index - 2 * way], last);
    // The step into it is believed after another correction, or where the track was heading there.
    const isBelieved =
      last.isByHand || (step && usual && distance(usual, step) < (region.width * size.width) / 2);
    const run = this.start(region, { velocity: isBelieved ? step : undefined, angle: last.angle });
    fixes[index] = { ...run.follow(frame), gap: undefined, isByHand: true };
  }
}
