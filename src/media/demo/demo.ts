import { frameBytes } from '../../engine/image/frame.ts';
import { BT601, type Picture, scratchCanvas, takeBuffer } from '../picture.ts';
import type { Reshaper } from '../reshape.ts';
import { DEMO_SIZE, drawScene, type Pose } from './artwork.ts';
import { DEMO_FPS, DEMO_SIGNALS } from './signals.ts';

const NOISE_LEVELS = 1.2;
const NOISE_SPARE = 1 << 16;
/** Poses this far from rest are drawn, and scaled down: a canvas cannot draw changes as small as the real ones. */
const REACH: Pose = { chest: 1, fan: 1, plant: 1, flush: 0.1 };

/** The samples that one part changes, and by how much for each unit of its pose. */
interface Layer {
  readonly places: Uint32Array;
  readonly slopes: Float32Array;
  readonly hz: number;
}

/** A generated scene with sensor noise, and a pulse, a breath and a vibration too small to see. */
export class Demo {
  private readonly rest: Float32Array;
  private readonly layers: Layer[];
  private readonly sum = new Float32Array(frameBytes(DEMO_SIZE));
  private readonly noise = Float32Array.from(
    { length: frameBytes(DEMO_SIZE) + NOISE_SPARE },
    () => NOISE_LEVELS * Math.sqrt(6) * (Math.random() - Math.random()) + 0.5,
  );

  constructor(reshaper: Reshaper) {
    const context = scratchCanvas(DEMO_SIZE);
    const render = (pose: Partial<Pose>) => {
      drawScene(context, { chest: 0, fan: 0, plant: 0, flush: 0, ...pose });
      return reshaper.fromRgba(
        context.getImageData(0, 0, DEMO_SIZE.width, DEMO_SIZE.height).data,
        DEMO_SIZE,
        0,
      ).data;
    };
    this.rest = Float32Array.from(render({}));
    this.layers = (Object.keys(REACH) as (keyof Pose)[]).map((part) => {
      const [ahead, behind] = [render({ [part]: REACH[part] }), render({ [part]: -REACH[part] })];
      const places: number[] = [];
      for (let at = 0; at < ahead.length; at++) if (ahead[at] !== behind[at]) places.push(at);
      const { hz, amplitude } = DEMO_SIGNALS[part];
      const slopes = Float32Array.from(
        places,
        (at) => (amplitude * (ahead[at] - behind[at])) / (2 * REACH[part]),
      );
      return { places: Uint32Array.from(places), slopes, hz };
    });
  }

  frame(index: number): Picture {
    const { sum, noise } = this;
    const seconds = index / DEMO_FPS;
    sum.set(this.rest);
    for (const { places, slopes, hz } of this.layers) {
      const wave = Math.sin(2 * Math.PI * hz * seconds);
      for (let at = 0; at < places.length; at++) sum[places[at]] += wave * slopes[at];
    }
    const data = takeBuffer(DEMO_SIZE);
    const offset = Math.floor(Math.random() * NOISE_SPARE);
    for (let at = 0; at < data.length; at++) data[at] = sum[at] + noise[at + offset];
    return { data, ...DEMO_SIZE, color: BT601, timestampUs: 1e6 * seconds };
  }
}
