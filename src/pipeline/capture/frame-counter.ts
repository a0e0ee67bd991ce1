import { area, type Size } from '../../engine/image/frame.ts';
import type { Picture } from '../../media/picture.ts';

const RATE_WINDOW_US = 2e6;
const BRIGHTNESS_SAMPLES = 97;
/** The machine cannot keep up once this share is dropped in each of so many seconds running. */
const OVERLOAD_SHARE = 0.1;
const OVERLOAD_SECONDS = 3;

/** Counts the frames that come and those that are dropped. */
export class FrameCounter {
  size: Size | undefined;
  delivered = 0;
  dropped = 0;
  lost = 0;
  brightness = 128;
  private readonly stampsUs: number[] = [];
  private lastMs = performance.now();
  private second = { startMs: this.lastMs, delivered: 0, dropped: 0 };
  private badSeconds = 0;

  get measuredFps(): number {
    const spanUs = (this.stampsUs.at(-1) ?? 0) - (this.stampsUs[0] ?? 0);
    return spanUs > 0 ? (1e6 * (this.stampsUs.length - 1)) / spanUs : 0;
  }

  get silence(): number {
    return (performance.now() - this.lastMs) / 1000;
  }

  count({ width, height, data, timestampUs }: Picture): void {
    const { stampsUs } = this;
    this.size = { width, height };
    this.delivered++;
    this.lastMs = performance.now();
    if (timestampUs < (stampsUs.at(-1) ?? 0)) stampsUs.length = 0;
    stampsUs.push(timestampUs);
    while (stampsUs.length > 2 && timestampUs - stampsUs[0] > RATE_WINDOW_US) stampsUs.shift();
    let sum = 0;
    for (let sample = 0; sample < BRIGHTNESS_SAMPLES; sample++)
      sum += data[Math.floor(((sample * 0.618034) % 1) * area(this.size))];
    this.brightness = sum / BRIGHTNESS_SAMPLES;
  }

  /** True once for each spell of overload. Call it several times a second. */
  isOverloaded(): boolean {
    const { delivered, dropped, second } = this;
    const startMs = performance.now();
    if (startMs - second.startMs < 1000) return false;
    const isBad = dropped - second.dropped > OVERLOAD_SHARE * (delivered - second.delivered);
    this.badSeconds = isBad ? (this.badSeconds % OVERLOAD_SECONDS) + 1 : 0;
    this.second = { startMs, delivered, dropped };
    return this.badSeconds === OVERLOAD_SECONDS;
  }
}
