// What the meters' readings mean together. Each meter alone takes any rhythm in its range for its own.
import type { Region } from '../image/frame.ts';
import type { Analyzer } from '../meters/analyzer.ts';
import type { Movement } from '../meters/oscillation.ts';
import { type MeterKind, noSignal, type Reading } from '../meters/reading.ts';
import { size } from '../signal/tone.ts';

/** A body's own movements and their harmonics lie under this. */
const BODY_HZ = 4.5;
/** Beside a person, less than this is as likely the codec's doing. */
const FAINTEST_PX = 0.02;
/** No pulse or breath moves a body this fast and this far. */
const SHAKING = { hz: 3.3, px: 0.5 };
const MACHINE = 'No face, and more shaking than a body makes.';
/** A sway shows in this share of all the movement. */
const SWAY_SHARE = 0.25;

export interface SceneReadings {
  readonly pulse: { readonly reading: Reading };
  readonly breathing: Movement;
  readonly vibration: Movement;
  /** The meters that are worth showing. */
  readonly fitting: readonly MeterKind[];
}

const overlaps = (a: Region, b: Region) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

const withheld = (reason: string): Movement => ({ reading: noSignal(reason), movingRegions: [] });

const asVibration = (hz: number, confidence: number, movingRegions: Movement['movingRegions']): Movement => ({
  reading: { state: 'ok', hz, confidence, amplitudePx: movingRegions[0].amplitudePx },
  movingRegions,
});

const shakesHard = ({ reading, movingRegions }: Movement): boolean =>
  reading.state === 'ok' && reading.hz > SHAKING.hz && movingRegions[0].amplitudePx > SHAKING.px;

export function readScene({ findings, faces, isWhole }: Analyzer): SceneReadings {
  let [breathing, vibration] = [findings.breathing(), findings.vibration()];
  // Rust and wood have the hue of skin, and a shaking machine has slower rhythms too.
  const isMachine = faces.length === 0 && shakesHard(vibration);
  if (isMachine) breathing = withheld(MACHINE);
  const pulse = isMachine ? withheld(MACHINE) : findings.pulse();
  const hasSkin = faces.length > 0 || pulse.reading.state === 'ok';
  const [chest] = breathing.movingRegions;
  // With nobody in view, a chest is known by its rising: structures sway sideways.
  if (!hasSkin && breathing.reading.state === 'ok' && size(chest.toneX) > 2 * size(chest.toneY)) {
    if (vibration.reading.state !== 'ok')
      vibration = asVibration(breathing.reading.hz, breathing.reading.confidence, breathing.movingRegions);
    breathing = withheld('The slow movement is sideways, and not like a chest’s.');
  }
  const isBreathing = breathing.reading.state === 'ok';
  if (vibration.reading.state === 'ok') {
    const [{ region, amplitudePx }] = vibration.movingRegions;
    const isSlow = vibration.reading.hz < BODY_HZ;
    const isOfBody = hasSkin
      ? isSlow || amplitudePx < FAINTEST_PX || faces.some((face) => overlaps(face, region))
      : isBreathing && isSlow && amplitudePx <= 1.2 * chest.amplitudePx;
    if (isOfBody) vibration = withheld('None but a person’s own movement.');
    else if (isBreathing && !hasSkin && amplitudePx > chest.amplitudePx)
      breathing = withheld('The slow movement is part of a vibration.');
  } else if (isWhole && !hasSkin && !isBreathing) {
    const sway = findings.swings().find(({ share, isLocal }) => !isLocal && share > SWAY_SHARE);
    if (sway) vibration = asVibration(sway.hz, 0.5, [sway.moving]);
  }
  const isShaking = vibration.reading.state === 'ok';
  const fits = {
    pulse: hasSkin,
    breathing: faces.length > 0 || breathing.reading.state === 'ok',
    vibration: isShaking,
  };
  const kinds = Object.keys(fits) as MeterKind[];
  return {
    pulse,
    breathing,
    vibration,
    fitting: kinds.some((kind) => fits[kind]) ? kinds.filter((kind) => fits[kind]) : kinds,
  };
}
