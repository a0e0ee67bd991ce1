import type { PrecomputedField } from '../../engine/methods/method.ts';
import type { Content } from '../../media/output/formats.ts';
import type { Pair } from '../../media/output/magnified-video.ts';
import { copyOf, type Picture, recycle } from '../../media/picture.ts';
import { FrameForwarder } from '../frame-forwarder.ts';
import type { Amplifier } from '../pool/amplifier.ts';
import { WorkerFailure } from '../pool/pool.ts';
import type { Join } from '../pool/serve.ts';
import { FrameCounter } from './frame-counter.ts';
import { type Report, type Showing, type Stats, wallClockMs } from './messages.ts';
import { type Line, SLICE_FRAMES, type SliceColumns, sliceColumn } from './slice.ts';

/** Frames may wait for the pool this long, which rides out a burst. More are dropped. */
const QUEUE_SECONDS = 0.1;
/** Once this share of the queue is full, the display slows for a while: drawing can cost more than magnifying. */
const BACKLOG = { share: 0.4, forMs: 1000, showEveryMs: 40 };
const METER_QUEUE_BYTES = 16 << 20;
const RECORDING_QUEUE_BYTES = 256 << 20;
/** So many failures within the time mean that a new worker will not help. */
const MOST_FAILURES = 3;
const FAILURE_WINDOW_MS = 30_000;

export type Send = (report: Report, transfer?: Transferable[]) => void;

/** Sends each frame through the pool, and on to the screen, the meters and a recording. */
export class FrameRouter {
  readonly counter = new FrameCounter();
  sliceLine: Line | null = null;
  private readonly listeners = new Map<string, FrameForwarder>();
  private recording: { forwarder: FrameForwarder; content: Content } | undefined;
  private inPool = 0;
  private hasAnswered = false;
  private failures: { error: WorkerFailure; timeMs: number }[] = [];
  private newest: Showing | undefined;
  private columns: SliceColumns = [];
  private screenIsFree = true;
  private backlogMs = -Infinity;
  private shownMs = -Infinity;

  constructor(
    readonly amplifier: Amplifier,
    private readonly send: Send,
  ) {}

  get stats(): Stats {
    const { size, measuredFps, delivered, dropped, lost, brightness, silence } = this.counter;
    const { state, refusal } = this.amplifier;
    return { ...state, size, measuredFps, delivered, dropped, lost, brightness, silence, refusal };
  }

  forwardClean(listener: 'meters' | 'modes' | 'markers', port: MessagePort | null): void {
    this.listeners.get(listener)?.close();
    if (port) this.listeners.set(listener, new FrameForwarder(port, METER_QUEUE_BYTES));
    else this.listeners.delete(listener);
  }

  forwardToRecording(request: { port: MessagePort; content: Content } | null): void {
    this.recording?.forwarder.close();
    this.recording = request
      ? { forwarder: new FrameForwarder(request.port, RECORDING_QUEUE_BYTES), content: request.content }
      : undefined;
  }

  /** For a live source. This is the one place where the filter loses a frame. */
  offer(picture: Picture): void {
    // Capture begins once the pool has started and answered its first frame.
    if (!this.hasAnswered && this.inPool > 0) {
      recycle(picture.data);
      return;
    }
    this.admit(picture);
    const room = Math.max(3, QUEUE_SECONDS * this.counter.measuredFps);
    if (this.inPool > BACKLOG.share * room) this.backlogMs = performance.now();
    if (this.inPool < room) {
      void this.amplify(picture, 'next');
    } else {
      this.counter.dropped++;
      recycle(picture.data);
    }
  }

  /** For a source that can wait. */
  feed(picture: Picture, join: Join, precomputed?: PrecomputedField): Promise<void> {
    if (join !== 'splice') this.admit(picture);
    return this.amplify(picture, join, precomputed);
  }

  screenFreed(buffers: Uint8Array<ArrayBuffer>[]): void {
    buffers.forEach(recycle);
    this.screenIsFree = true;
    this.show();
  }

  private admit(picture: Picture): void {
    this.counter.count(picture);
    for (const listener of this.listeners.values()) listener.offer([picture]);
    if (this.recording?.content === 'clean') this.recording.forwarder.offer([picture]);
  }

  private async amplify(picture: Picture, join: Join, precomputed?: PrecomputedField): Promise<void> {
    const arrivedMs = wallClockMs();
    this.inPool++;
    const sharp = this.amplifier.recipe.keepsCleanSharp ? copyOf(picture) : undefined;
    try {
      this.deliver(await this.amplifier.process(picture, join, precomputed), arrivedMs, sharp);
    } catch (error) {
      if (!(error instanceof WorkerFailure)) throw error;
      this.noteFailure(error);
    } finally {
      this.inPool--;
      this.hasAnswered = true;
    }
  }

  private deliver(pair: Pair, arrivedMs: number, sharp: Picture | undefined): void {
    const { recording, newest } = this;
    if (recording?.content === 'amplified') recording.forwarder.offer([pair.amplified]);
    if (recording?.content === 'both') recording.forwarder.offer([pair.clean, pair.amplified]);
    if (this.sliceLine && this.columns.push(sliceColumn(pair, this.sliceLine)) > SLICE_FRAMES)
      this.columns.shift();
    // Only the display skips: the newest pair wins.
    if (newest) [newest.clean.data, newest.amplified.data].forEach(recycle);
    if (sharp) recycle(pair.clean.data);
    this.newest = { ...pair, clean: sharp ?? pair.clean, arrivedMs };
    this.show();
  }

  private show(): void {
    if (!this.newest || !this.screenIsFree) return;
    const nowMs = performance.now();
    if (nowMs - this.backlogMs < BACKLOG.forMs && nowMs - this.shownMs < BACKLOG.showEveryMs) return;
    this.shownMs = nowMs;
    const showing = { ...this.newest, slice: this.columns.splice(0) };
    this.send({ type: 'show', showing }, [showing.clean.data.buffer, showing.amplified.data.buffer]);
    this.newest = undefined;
    this.screenIsFree = false;
  }

  private noteFailure(error: WorkerFailure): void {
    this.counter.dropped++;
    if (this.failures.at(-1)?.error === error) return;
    const timeMs = performance.now();
    this.failures = [
      ...this.failures.filter((each) => timeMs - each.timeMs < FAILURE_WINDOW_MS),
      { error, timeMs },
    ];
    if (this.failures.length < MOST_FAILURES) this.send({ type: 'replaced' });
    else
      this.send({
        type: 'failed',
        problem: { message: `${error.message} Lower the resolution or the history, or reload the page.` },
      });
  }
}
