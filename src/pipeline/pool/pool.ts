import { planeLayouts, type Size } from '../../engine/image/frame.ts';
import { chromaRows, strip } from '../../engine/image/rows.ts';
import type { PrecomputedField } from '../../engine/methods/method.ts';
import type { Overlay } from '../../engine/runner/overlay.ts';
import type { Settings } from '../../engine/settings/schema.ts';
import { Bridge, type WorkerLike } from '../../media/bridge.ts';
import { copyOf, type Picture, recycle } from '../../media/picture.ts';
import type { Join, StripReply, StripRequest } from './serve.ts';

export class WorkerFailure extends Error {}

const SILENT_SECONDS = 8;

interface Job {
  readonly replies: StripReply[];
  missing: number;
  resolve(reply: StripReply): void;
  reject(error: Error): void;
}

/** Workers that each magnify a strip of the same frame, so that more of them add no delay. */
export class Pool {
  /** Set once a worker has failed. The others are ended too, since their histories must match. */
  failure: WorkerFailure | undefined;
  private readonly workers: Bridge<StripRequest, StripReply>[];
  private readonly jobs: Job[] = [];
  private isRetired = false;

  constructor(
    readonly size: Size,
    readonly count: number,
    startWorker: () => WorkerLike<StripRequest, StripReply>,
  ) {
    this.workers = Array.from(
      { length: count },
      (_, index) =>
        new Bridge(startWorker(), {
          message: (reply) => this.receive(index, reply),
          failure: (cause) => this.fail(cause),
          patience: () => (this.jobs.some(({ replies }) => !replies[index]) ? SILENT_SECONDS : undefined),
        }),
    );
  }

  configure(settings: Settings, overlay: Overlay): void {
    const { size, count } = this;
    for (const [index, worker] of this.workers.entries()) {
      worker.send({ type: 'configure', size, settings, overlay, index, count });
    }
  }

  /** Results come in the order of the calls. The picture stays the caller's. */
  process(picture: Picture, join: Join, field?: PrecomputedField): Promise<StripReply> {
    if (this.failure) return Promise.reject(this.failure);
    // A message would take along all the memory that a view lies in.
    const precomputed = field?.slice();
    for (const worker of this.workers) {
      const { data, timestampUs } = copyOf(picture);
      worker.send({ type: 'frame', data, timestampUs, join, precomputed }, [data.buffer]);
    }
    return new Promise((resolve, reject) =>
      this.jobs.push({ replies: [], missing: this.count, resolve, reject }),
    );
  }

  /** Ends the workers once the frames they hold are done. */
  close(): void {
    this.isRetired = true;
    if (this.jobs.length > 0) return;
    for (const worker of this.workers) worker.close();
  }

  private receive(index: number, reply: StripReply): void {
    const job = this.jobs.find(({ replies }) => !replies[index]);
    if (!job) return;
    job.replies[index] = reply;
    if (--job.missing > 0) return;
    this.jobs.shift();
    for (let other = 1; other < this.count; other++)
      this.copyStrip(other, job.replies[other].data, job.replies[0].data);
    job.resolve(job.replies[0]);
    if (this.isRetired) this.close();
  }

  private copyStrip(index: number, from: Uint8Array<ArrayBuffer>, to: Uint8Array): void {
    const rows = strip(this.size, index, this.count);
    for (const { offset, width } of planeLayouts(this.size)) {
      const { top, bottom } = offset === 0 ? rows : chromaRows(rows);
      to.set(from.subarray(offset + top * width, offset + bottom * width), offset + top * width);
    }
    recycle(from);
  }

  private fail(cause: string): void {
    this.failure = new WorkerFailure(`A worker failed (${cause}).`);
    for (const job of this.jobs.splice(0)) job.reject(this.failure);
    this.close();
  }
}
