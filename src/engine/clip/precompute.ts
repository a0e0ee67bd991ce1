// A file is not live, so `warp` and `flush` work ahead: frames are measured, and each gets a precomputed field that
// says what to draw. The fields are then filtered backward too, so the effect does not lag.
import type { Region } from '../image/frame.ts';
import { METHODS } from '../methods/index.ts';
import type { PrecomputedField } from '../methods/method.ts';
import { Engine } from '../runner/engine.ts';
import type { Settings } from '../settings/schema.ts';
import { settlingFrames } from '../signal/band.ts';
import { loadFaceModel } from '../skin/face/network.ts';
import type { Clip, TimedFrame } from './clip.ts';
import { firstFrames, leadInCount } from './lead-in.ts';

/** Frames that `warp` takes to learn the shapes of a movement, and the most that it is given to settle. */
const [LEAST_LEAD_IN, MOST_LEAD_IN] = [60, 400];

export const isPrecomputed = ({ method }: Settings): boolean => METHODS[method].segment !== undefined;

/** What the fields depend on. Gain is applied as they are drawn, and only its rough size goes into them. */
export function settingsForFields({ mirror: _, ...settings }: Settings): Settings {
  const amplification =
    settings.method === 'flush' ? 1 : 2 ** Math.round(Math.log2(Math.max(1, settings.amplification)));
  return { ...settings, amplification, chroma: 1 };
}

export const warmUpFrames = (settings: Settings, fps: number): number =>
  settings.method === 'flush'
    ? 0
    : Math.round(Math.max(LEAST_LEAD_IN, Math.min(MOST_LEAD_IN, 1.25 * settlingFrames(settings, fps))));

export interface FieldJob extends Pick<Clip, 'width' | 'height' | 'frames'> {
  readonly settings: Settings;
  readonly region?: Region | null;
  /** The frames just before the first. Without them, it warms up on its own opening. */
  readonly past?: Clip['frames'];
  /** All the frames are one segment. */
  readonly isOneSegment?: boolean;
}

export interface TimedField {
  readonly field: PrecomputedField;
  readonly timestamp: number;
}

/** A field for each frame, in order. It reads a segment ahead. */
export async function* precomputeFields(
  kernels: WebAssembly.Module,
  job: FieldJob,
): AsyncGenerator<TimedField> {
  const settings = settingsForFields(job.settings);
  const { segment } = METHODS[settings.method];
  if (!segment) return;
  if (settings.method === 'flush') await loadFaceModel();
  const engine = new Engine(kernels, { width: job.width, height: job.height }, settings);
  engine.overlay = { region: job.region ?? null, changeOnly: false };
  const opening = job.past ? 0 : await leadInCount(job, settings, (fps) => warmUpFrames(settings, fps));
  const warming: Iterable<TimedFrame> | AsyncIterable<TimedFrame> = job.past?.() ?? firstFrames(job, opening);
  for await (const { frame, timestamp } of warming) engine.warmUp(frame, timestamp);

  let held: TimedField[] = [];
  /** Of those held, the ones that were given already. */
  let given = 0;
  function* give(end: number) {
    const refined = engine.refine(
      held.map(({ field }) => field),
      given,
      end,
    );
    yield* refined.map((field, at) => ({ field, timestamp: held[given + at].timestamp }));
  }
  for await (const { frame, timestamp } of job.frames()) {
    held.push({ field: engine.record(frame, timestamp, opening > 0 && held.length === 0), timestamp });
    const { length, ahead, behind } = segment(engine.fps || 30);
    if (job.isOneSegment || held.length < given + length + ahead) continue;
    yield* give(given + length);
    held = held.slice(given + length - behind);
    given = behind;
  }
  if (held.length > given) yield* give(held.length);
}
