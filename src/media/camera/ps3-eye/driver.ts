// Drives a PS3 Eye over WebUSB. It was tried only against a simulator.
import { area, type Size } from '../../../engine/image/frame.ts';
import { type Problem, toProblem } from '../../problem.ts';
import type { ControlState } from '../controls.ts';
import { formatMode } from '../modes.ts';
import { Bus } from './bus.ts';
import { describeTaken, EYE_UNPLUGGED, NO_PICTURE } from './failures.ts';
import { FrameGrid } from './frame-grid.ts';
import type { EyeMode } from './modes.ts';
import { PayloadParser, type SentFrame, transferBytes } from './payloads.ts';
import { Sensor } from './sensor.ts';
import { CONTROLS, RESET, SET_UP, SIZES } from './writes.ts';

const STREAM = { register: 0xe0, on: 0x00, off: 0x09 };
const LED = { register: 0x23, bit: 0x80 };
/** The camera holds next to nothing, so transfers for this long are kept waiting. Linux allows 16 MB of them. */
const QUEUE_SECONDS = 0.4;
const PICTURE_PATIENCE_MS = 2000;
/** The sensor steps toward the right exposure once a frame. */
const SETTLING = { seconds: 1, frames: 45 };

export interface Mosaic extends Size {
  /** An 8-bit Bayer mosaic, GRBG. */
  readonly data: Uint8Array<ArrayBuffer>;
  readonly timestampUs: number;
  /** Frames since the last one that were broken or never came. */
  readonly lost: number;
}

export interface EyeEvents {
  frame(mosaic: Mosaic): void;
  controls(state: ControlState): void;
  /** The driver has closed itself. */
  failed(problem: Problem): void;
}

export class EyeDriver {
  private readonly bus: Bus;
  private readonly sensor: Sensor;
  private readonly grid: FrameGrid;
  /** For a report. */
  private readonly details: Record<string, string | number | undefined>;
  private readonly counts = { transfers: 0, bytes: 0, broken: 0 };
  private work: Promise<unknown> = Promise.resolve();
  private closing: Promise<void> | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private ledOff = 0;
  private lastIndex: number | undefined;
  private isSettling = true;

  constructor(
    private readonly device: USBDevice,
    private readonly mode: EyeMode,
    private readonly events: EyeEvents,
    private readonly userAgent: string,
  ) {
    this.bus = new Bus(device);
    this.sensor = new Sensor(this.bus, mode);
    this.grid = new FrameGrid(mode.trueFps);
    this.details = { browser: userAgent, camera: device.productName ?? '', mode: formatMode(mode) };
  }

  start(): Promise<void> {
    return this.inTurn(async () => {
      const { bus, mode, device } = this;
      try {
        await device.open();
        if (!device.configuration) await device.selectConfiguration(1);
        await device.claimInterface(0);
      } catch (error) {
        return this.fail(error, describeTaken(this.userAgent));
      }
      const endpoint = device.configuration?.interfaces[0].alternate.endpoints.find(
        ({ type, direction }) => type === 'bulk' && direction === 'in',
      );
      if (!endpoint) throw new Error('it has no bulk endpoint');
      // 512 on the high-speed link that it needs.
      this.details.packet = endpoint.packetSize;
      await bus.send(RESET);
      this.details.sensor = (256 * (await bus.readSensor(0x0a)) + (await bus.readSensor(0x0b))).toString(16);
      await bus.send([...SET_UP, ...SIZES[mode.width]]);
      await bus.writeSensor(0x11, mode.clock[0]);
      await bus.writeSensor(0x0d, mode.clock[1]);
      await bus.writeBridge(0xe5, mode.clock[2]);
      await bus.send(CONTROLS);
      await this.sensor.lock({});
      this.ledOff = (await bus.readBridge(LED.register)) & ~LED.bit;
      this.events.controls(await this.sensor.read());
      if (this.closing) return;
      await bus.writeBridge(LED.register, this.ledOff | LED.bit);
      this.receive(endpoint.endpointNumber).catch((error) => this.fail(error));
      await bus.writeBridge(STREAM.register, STREAM.on);
      this.timer = setTimeout(() => this.fail(new Error('no frame in 2 s'), NO_PICTURE), PICTURE_PATIENCE_MS);
    });
  }

  /** Any adjustment ends the settling. Its result is told as `controls`. */
  adjust(change: (sensor: Sensor) => Promise<void>): Promise<void> {
    this.isSettling = false;
    return this.inTurn(async () => {
      await change(this.sensor);
      this.events.controls(await this.sensor.read());
    });
  }

  /** Stops the stream, puts the LED out and frees the device. It never rejects. */
  close(): Promise<void> {
    const { bus, device } = this;
    this.closing ??= this.work.then(async () => {
      clearTimeout(this.timer);
      // A page that is closing has no time to wait for one before it sends the other.
      if (device.configuration?.interfaces[0].claimed)
        await Promise.allSettled([
          bus.writeBridge(STREAM.register, STREAM.off),
          bus.writeBridge(LED.register, this.ledOff),
        ]);
      await device.close().catch(() => {});
    });
    return this.closing;
  }

  private inTurn(task: () => Promise<void>): Promise<void> {
    const done = this.work.then(() => (this.closing ? undefined : task())).catch((error) => this.fail(error));
    this.work = done;
    return done;
  }

  private fail(error: unknown, message = NO_PICTURE): void {
    if (this.closing) return;
    const isGone = (error as Error).name === 'NotFoundError';
    const details = Object.entries({ error: toProblem(error).message, ...this.details, ...this.counts })
      .map(([name, value]) => `${name}: ${value}`)
      .join('\n');
    const problem = isGone
      ? { message: EYE_UNPLUGGED }
      : // A pulled plug fails the waiting transfers with a network error, before the device is known to be gone.
        { message: this.lastIndex === undefined ? message : EYE_UNPLUGGED, details };
    void this.close().then(() => this.events.failed(problem));
  }

  private async receive(endpoint: number): Promise<void> {
    const { device, mode, counts } = this;
    const parser = new PayloadParser(area(mode), (frame) => this.take(frame));
    const ask = () => {
      const transfer = device.transferIn(endpoint, transferBytes(area(mode)));
      // All fail together, and only the oldest is awaited.
      transfer.catch(() => {});
      return transfer;
    };
    const waiting = Array.from({ length: Math.ceil(QUEUE_SECONDS * mode.fps) }, ask);
    for (let at = 0; ; at = (at + 1) % waiting.length) {
      const { status, data } = await waiting[at];
      if (this.closing) return;
      if (status === 'stall') await device.clearHalt('in', endpoint);
      waiting[at] = ask();
      this.details.status = status;
      counts.transfers++;
      counts.bytes += data?.byteLength ?? 0;
      if (data) parser.push(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    }
  }

  private take({ mosaic, ticks }: SentFrame): void {
    const { width, height, trueFps } = this.mode;
    const index = this.grid.place(ticks, performance.now());
    if (!mosaic) {
      this.counts.broken++;
      return;
    }
    clearTimeout(this.timer);
    const lost = index - 1 - (this.lastIndex ?? index - 1);
    this.lastIndex = index;
    this.events.frame({ data: mosaic, width, height, timestampUs: (1e6 * index) / trueFps, lost });
    // Each step of the automatic controls would be amplified.
    if (this.isSettling && index >= Math.max(SETTLING.frames, SETTLING.seconds * trueFps))
      void this.adjust((sensor) => sensor.lock({ exposure: true, 'white balance': true }));
  }
}
