import { area } from '../image/frame.ts';
import type { Findings } from '../meters/analyzer.ts';
import { isTooShort } from '../meters/reading.ts';
import { RISK } from '../modal-analysis/mode-list.ts';
import { chiSquare, SIGNIFICANT, type TileShape } from '../modal-analysis/tile-shape.ts';
import { wrapped } from '../signal/tone.ts';
import type { Scene } from './scene.ts';
import type { Signal } from './tuning.ts';

/** As a share of the brightness. */
const FAINTEST_LIGHT = 0.001;
/** A sleeper's face is turned by over this many radians, and fills under this share of the frame. */
const SLEEPER = { angle: 1, area: 0.08 };
/** A movement is plain to see from this many pixels, or this share of the frame's longer side. */
const PLAIN = { px: 4, share: 0.005 };
/** What is added to a signal's confidence: a blush is what most visitors come for, but a sleeper's breathing shows far better. */
const PRIOR = { pulse: 0.15, sleeper: -0.4, doubt: -0.2 };

/** `stabilize` would take a movement of over this share of the picture for the camera's shake. */
const WIDESPREAD = 0.6;

function movingShare(shape: TileShape): number {
  const measured = shape.filter((tile) => tile !== undefined);
  return measured.filter((tile) => chiSquare(tile) > SIGNIFICANT).length / (measured.length || 1);
}

export function rankOf({ kind, confidence, isOfSleeper, doubts = [] }: Signal): number {
  if (kind === 'light') return -1;
  // A faint vibration is seldom wrong, but is worth no more than breathing that stands as far over the noise.
  const clarity = kind === 'vibration' ? 1 - (0.5 * (1 - confidence)) / RISK : confidence;
  return (
    clarity +
    (kind === 'pulse' ? PRIOR[isOfSleeper ? 'sleeper' : 'pulse'] : 0) +
    (doubts.length > 0 ? PRIOR.doubt : 0)
  );
}

export function findSignals(
  { person, movement, grid }: Findings,
  { readings, sources, hasPerson, isAlive }: Scene,
): Signal[] {
  const signals: Signal[] = [];
  const { pulse, breathing, vibration } = readings;
  const plainPx = Math.max(PLAIN.px, PLAIN.share * Math.max(grid?.frame.width ?? 0, grid?.frame.height ?? 0));
  const diagonalPx = grid && Math.hypot(grid.frame.width, grid.frame.height);
  if (person && pulse.state === 'ok') {
    const isOfSleeper =
      Math.abs(wrapped(person.faceAngle)) > SLEEPER.angle &&
      person.faces.every((face) => area(face) < SLEEPER.area);
    const { hz, confidence, doubts } = pulse;
    signals.push({ kind: 'pulse', hz, confidence, doubts, amplitude: person.pulseAmplitude, isOfSleeper });
  }
  if (hasPerson && breathing.state === 'ok' && sources.breathing) {
    const { amplitudePx, region } = sources.breathing;
    const { hz, confidence, doubts } = breathing;
    signals.push({
      kind: 'breathing',
      hz,
      confidence,
      doubts,
      amplitude: amplitudePx,
      diagonalPx,
      fillsFrame: area(region) > WIDESPREAD,
    });
  }
  if (vibration.state === 'ok' && sources.vibration) {
    const { amplitudePx, region, mode } = sources.vibration;
    const { hz, confidence, doubts, kind: course, lowHz, highHz, startSeconds, endSeconds } = vibration;
    const [first, last] = [mode?.sweep?.[0], mode?.sweep?.at(-1)];
    signals.push({
      kind: 'vibration',
      hz,
      confidence,
      doubts,
      amplitude: amplitudePx,
      course: course === 'sweep' && first && last && last.hz < first.hz ? 'slowing' : course,
      lowHz,
      highHz,
      startSeconds,
      endSeconds,
      diagonalPx,
      fillsFrame:
        Math.max(area(region), movingShare(mode?.shape ?? [])) > WIDESPREAD || doubts.includes('camera'),
      isPlain: amplitudePx > plainPx,
    });
  }
  const once = isAlive || (hasPerson && isTooShort(pulse)) ? undefined : movement?.transient;
  if (once) {
    const { kind: course, startSeconds, endSeconds, amplitudePx, movesAsOne } = once;
    signals.push({
      kind: 'movement',
      course,
      // As if it were half a cycle.
      hz: 0.5 / (endSeconds - startSeconds),
      confidence: 0.5,
      doubts: movesAsOne ? ['camera'] : [],
      amplitude: amplitudePx,
      startSeconds,
      endSeconds,
      diagonalPx,
      fillsFrame: movesAsOne,
      isPlain: amplitudePx > plainPx,
    });
  }
  const flicker = movement?.flicker;
  if (signals.length === 0 && flicker && flicker.amplitude > FAINTEST_LIGHT)
    signals.push({ kind: 'light', ...flicker, confidence: 0.5, doubts: [] });
  // A movement that happens once can come first only where it dwarfs any vibration.
  const isMinor = ({ kind, amplitude }: Signal) =>
    Number(kind === 'movement' && amplitude < 5 * (sources.vibration?.amplitudePx ?? 0));
  return signals.sort((a, b) => isMinor(a) - isMinor(b) || rankOf(b) - rankOf(a));
}
