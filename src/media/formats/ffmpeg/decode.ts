// One run of FFmpeg's decoder.
import { ProblemError } from '../../problem.ts';
import { FrameLog, inputArguments, type Probe, timeArguments, VIDEO_ONLY } from './probe.ts';
import { RunFailure, type Runner } from './runner.ts';

export interface DecodeJob {
  /** Seconds from the first frame: where to seek to, if anywhere. */
  readonly seek?: number;
  readonly filters: readonly string[];
  readonly count: number;
  /** Of a frame as FFmpeg writes it. */
  readonly bytes: number;
  /** Gives room for a frame, of at least that many bytes. */
  allocate(): Uint8Array<ArrayBuffer>;
}

/** How a run went. */
export interface Trouble {
  /** FFmpeg's first complaint, if it had any. */
  complaint?: string;
  hasConcealed?: boolean;
  failure?: RunFailure;
}

/** Raw frames, each with its seconds from the first frame. It fills in `trouble`. */
export async function* decodeRaw(
  runner: Runner,
  { origin, start, isJoined }: Probe,
  { seek, filters, count, bytes, allocate }: DecodeJob,
  trouble: Trouble = {},
): AsyncGenerator<{ data: Uint8Array<ArrayBuffer>; seconds: number }> {
  const args = [
    ...'-hide_banner -nostats -loglevel level+info -max_error_rate 1'.split(' '),
    ...timeArguments(isJoined),
    ...(seek === undefined ? [] : ['-noaccurate_seek', '-ss', (seek + origin - start).toFixed(6)]),
    ...inputArguments(runner.input),
    ...VIDEO_ONLY,
    ...(count < Infinity ? ['-frames:v', String(count)] : []),
    '-vf',
    [...filters, 'showinfo=checksum=0'].join(),
    // A frame is then written at once, and not through a small buffer.
    ...'-avioflags direct -f rawvideo'.split(' '),
    runner.output,
  ];
  const log = new FrameLog();
  const [stamps, whole]: [number[], Uint8Array<ArrayBuffer>[]] = [[], []];
  let [data, filled] = [allocate(), 0];
  try {
    for await (const printed of runner.run(args)) {
      if (typeof printed === 'string') {
        const time = log.read(printed);
        if (time !== undefined) stamps.push(time - origin);
        trouble.complaint ??= /\[(?:error|fatal)\] (.*)/.exec(printed)?.[1];
        trouble.hasConcealed ||= /concealing \d+ DC|corrupt decoded frame/.test(printed);
        if (/\[(error|fatal)\].*No such file/i.test(printed))
          throw new ProblemError(
            'The input was moved or deleted while it was being read. Put it back, and try again.',
          );
      } else {
        for (let at = 0; at < printed.length; ) {
          const part = printed.subarray(at, at + bytes - filled);
          data.set(part, filled);
          at += part.length;
          filled += part.length;
          if (filled < bytes) continue;
          whole.push(data);
          [data, filled] = [allocate(), 0];
        }
      }
      while (stamps.length > 0 && whole.length > 0)
        yield { data: whole.shift() as Uint8Array<ArrayBuffer>, seconds: stamps.shift() as number };
    }
  } catch (error) {
    if (!(error instanceof RunFailure)) throw error;
    trouble.failure = error;
  }
}
