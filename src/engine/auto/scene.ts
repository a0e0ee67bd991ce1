// What the findings mean together: which movement is a person's, which is breathing, and which is a vibration.

import type { Region, Size } from '../image/frame.ts';
import type { Findings } from '../meters/analyzer.ts';
import {
  BREATHING_BAND,
  breathConfidence,
  breathingRates,
  type Counted,
  WINDOWS,
} from '../meters/breathing.ts';
import type { PersonFindings } from '../meters/person.ts';
import {
  type GivenReading,
  MEASURING,
  type MeterKind,
  noSignal,
  type Reading,
  type Readings,
  type Series,
  TOO_SHORT,
} from '../meters/reading.ts';
import { folded } from '../modal-analysis/artifacts.ts';
import type { FoundMode } from '../modal-analysis/finding.ts';
import { confidenceOf } from '../modal-analysis/mode-list.ts';
import type { Path } from '../modal-analysis/path.ts';
import { size, wrapped } from '../signal/tone.ts';
import { boundsOf, overlapOf } from '../tracking/tile-grid.ts';

/** A body's own movements and their harmonics lie under this. */
const BODY_HZ = 4.5;
/** Beside a person, less than this is as likely the codec's doing. */
const FAINTEST_PX = 0.02;
/** So is a peak on a body that stands under this many times the detector's threshold. */
const SURE = 4;
/** Few adults breathe faster, while hands and heads sway there. So a faster peak must be sure, or its breaths counted. */
const RESTING_HZ = 0.5;
/** No pulse or breath moves a body this fast and this far. */
const SHAKING = { hz: 3.3, px: 0.5 };
/** A body lies within so many widths of its face to each side, above it, and below it. */
const BODY = { aside: 2, above: 1.2, below: 9 };
/** Radians. */
const UPRIGHT = 0.8;
/** Of the frame's height. No chest rises further. */
const LARGEST_BREATH = 0.04;
/** On a face that shows no sign of life, a movement this sure is a finding: the face may be a picture. */
const CERTAIN = 11;
/** Breaths are counted at about 11 samples a second, so a slow beat under this share of a vibration may be its alias. */
const LEAK = 0.25;
const FEWEST_FRAMES = 64;
/** Live, a meter says "measuring" for so many true seconds. A fast camera has shown enough after so many frames. */
const PATIENCE = { breathing: 30, vibration: 3, frames: 400 };

const REASONS = {
  machine: 'No face, and more shaking than a body makes.',
  breathing: 'No steady breathing movement. Keep the chest in view and the camera still.',
  vibration: 'No vibration stands out from the noise.',
  body: 'None but a person’s own movement.',
  small: 'The region is under 8 pixels wide. Choose a larger one.',
};

/** The movement behind a reading. */
export interface Source {
  readonly amplitudePx: number;
  readonly region: Region;
  readonly tiles: readonly number[];
  readonly path: Path;
  readonly mode?: FoundMode;
}

export interface Scene {
  readonly readings: Readings;
  readonly sources: { readonly breathing?: Source; readonly vibration?: Source };
  readonly series: Series;
  readonly hasPerson: boolean;
  /** The person has a pulse or breathes, or is in front of a camera now. */
  readonly isAlive: boolean;
  /** The meters that are worth showing. */
  readonly fitting: readonly MeterKind[];
}

function isOnBody({ faces, faceAngle, skin }: PersonFindings, region: Region, frame: Size): boolean {
  if (faces.length === 0) return skin.length === 0 || overlapOf(boundsOf(skin), region) > 0;
  return faces.some((face) => {
    const [x, y] = (['x', 'y'] as const).map((axis) => {
      const side = axis === 'x' ? 'width' : 'height';
      return (
        ((region[axis] + region[side] / 2 - face[axis] - face[side] / 2) * frame[side]) /
        (face.width * frame.width)
      );
    });
    // The detector is seldom right about the angle of a face that lies down.
    if (Math.abs(wrapped(faceAngle)) > UPRIGHT) return Math.hypot(x, y) < BODY.below;
    const [aside, below] = [
      x * Math.cos(faceAngle) + y * Math.sin(faceAngle),
      y * Math.cos(faceAngle) - x * Math.sin(faceAngle),
    ];
    return Math.abs(aside) < BODY.aside && below > -BODY.above && below < BODY.below;
  });
}

const sourceOf = (mode: FoundMode): Source => ({
  ...mode.summary,
  tiles: mode.place.core,
  path: mode.path,
  mode,
});

function vibrationReading({ summary: { harmonicOf, movesAsOne, ...summary } }: FoundMode): GivenReading {
  return { state: 'ok', ...summary };
}

/** The window whose rate is the median. */
const usualOf = (breaths: readonly Counted[]): Counted | undefined =>
  breaths.toSorted((a, b) => a.hz - b.hz)[breaths.length >> 1];

function silence(kind: 'breathing' | 'vibration', { isLive, watched, grid }: Findings): Reading {
  if (grid?.tiles.length === 0) return noSignal(REASONS.small);
  const isShort = watched.frames < FEWEST_FRAMES || (kind === 'breathing' && watched.seconds < WINDOWS.least);
  const isEarly =
    watched.seconds < PATIENCE[kind] && (kind === 'breathing' || watched.frames < PATIENCE.frames);
  if (isLive) return isShort || isEarly ? MEASURING : noSignal(REASONS[kind]);
  return noSignal(isShort ? TOO_SHORT : REASONS[kind]);
}

/** A rate within a third of a cycle over the clip of the keyframes' own, or of twice or three times that, may be theirs. */
function withKeyframeDoubt(pulse: Reading, { movement, watched }: Findings): Reading {
  const keyframes = movement?.artifacts.find(({ cause }) => cause === 'keyframes');
  const isOn = pulse.state === 'ok' && keyframes && 3 * folded(pulse.hz, keyframes.hz) * watched.seconds < 1;
  return isOn && pulse.hz < 3.5 * keyframes.hz ? { ...pulse, doubts: [...pulse.doubts, 'keyframes'] } : pulse;
}

export function readScene(findings: Findings): Scene {
  const { person, grid, watched, isLive } = findings;
  const modes = !isLive || watched.frames >= FEWEST_FRAMES ? (findings.movement?.modes ?? []) : [];
  const hasFace = Boolean(person?.faces.length);
  // Rust and wood have the hue of skin, and a shaking machine has slower rhythms too.
  const isMachine =
    !hasFace &&
    modes.slice(0, 1).some(({ summary }) => summary.hz > SHAKING.hz && summary.amplitudePx > SHAKING.px);
  const pulse = isMachine
    ? noSignal(REASONS.machine)
    : withKeyframeDoubt(person?.pulse ?? MEASURING, findings);
  const hasPerson = hasFace || pulse.state === 'ok';
  const isBodily = (region: Region) =>
    Boolean(hasPerson && person && grid && isOnBody(person, region, grid.frame));

  // With nobody in view, a chest is known by its rising: structures sway sideways.
  const couldBeChest = (region: Region, across: number, down: number) =>
    Math.hypot(across, down) < LARGEST_BREATH * (grid?.frame.height ?? 0) &&
    (hasPerson ? isBodily(region) : across < 2 * down);
  const isBreath = ({
    summary: { hz, lowHz = hz, highHz = hz, kind, region, doubts, harmonicOf },
    place,
    margin,
    isDoubted,
  }: FoundMode) =>
    lowHz >= BREATHING_BAND.low &&
    highHz <= (margin < SURE ? RESTING_HZ : BREATHING_BAND.high) &&
    kind !== 'decaying' &&
    !harmonicOf &&
    doubts.every((doubt) => doubt === 'camera' || (doubt === 'unexplained' && !isDoubted)) &&
    Math.abs(hz - (person?.hintedHz ?? Infinity)) > 1 / Math.min(watched.seconds, WINDOWS.long) &&
    couldBeChest(region, size(place.movement.x), size(place.movement.y));
  const canBreathe = person && !isMachine && watched.seconds >= WINDOWS.least;
  const chest = canBreathe ? modes.find(isBreath) : undefined;
  const isAlias = ({ region, amplitudePx }: Counted) =>
    modes.some(
      ({ summary }) =>
        summary.hz > BODY_HZ &&
        LEAK * summary.amplitudePx > amplitudePx &&
        overlapOf(summary.region, region) > 0,
    );
  const counted = (canBreathe ? findings.breaths : []).filter(
    (each) => couldBeChest(each.region, each.amplitudes.x, each.amplitudes.y) && !isAlias(each),
  );
  const breath = chest ? chest.summary : usualOf(counted);
  const breathing: Reading = breath
    ? {
        state: 'ok',
        hz: chest?.sweep ? chest.sweep[chest.sweep.length >> 1].hz : breath.hz,
        confidence: chest ? breathConfidence(chest.margin) : breath.confidence,
        doubts: hasPerson ? [] : ['no-person'],
        ...(!isLive && {
          startSeconds: (chest ? breath : counted[0]).startSeconds,
          endSeconds: (chest ? breath : counted[counted.length - 1]).endSeconds,
        }),
      }
    : isMachine
      ? noSignal(REASONS.machine)
      : silence('breathing', findings);

  const isAlive = hasPerson && (isLive || pulse.state === 'ok' || breathing.state === 'ok');
  const isPersons = ({ summary: { hz, region, amplitudePx, movesAsOne }, margin }: FoundMode) =>
    hasPerson &&
    (isAlive || margin < CERTAIN) &&
    (amplitudePx < FAINTEST_PX ||
      (isBodily(region) && (hz < BODY_HZ || margin < SURE)) ||
      (movesAsOne && hz < BODY_HZ) ||
      Boolean(person?.faces.some((face) => overlapOf(face, region) > 0)));
  const first = modes.find((each) => !isPersons(each));
  const isClean = first && (!first.isDoubted || first.summary.movesAsOne);
  const slow = hasPerson || isClean ? undefined : (usualOf(findings.breaths) ?? findings.sway);
  const mode = slow ? undefined : first;
  const vibration: Reading = mode
    ? vibrationReading(mode)
    : slow
      ? {
          state: 'ok',
          hz: slow.hz,
          confidence: confidenceOf(1),
          doubts: [],
          amplitudePx: slow.amplitudePx,
          region: slow.region,
          startSeconds: slow.startSeconds,
          endSeconds: slow.endSeconds,
        }
      : modes.length > 0
        ? noSignal(REASONS.body)
        : silence('vibration', findings);

  const fits = {
    pulse: hasPerson,
    breathing: hasFace || (hasPerson && breathing.state === 'ok'),
    vibration: vibration.state === 'ok' || !hasPerson,
  };
  const hasPulses = pulse.state === 'ok' || (isLive && hasFace);
  const kinds = Object.keys(fits) as MeterKind[];
  return {
    readings: { pulse, breathing, vibration },
    sources: {
      breathing: chest ? sourceOf(chest) : usualOf(counted),
      vibration: mode ? sourceOf(mode) : slow,
    },
    series: {
      pulse: (hasPulses && person?.pulseRates) || [],
      beats: (hasPulses && person?.wave?.beats) || [],
      beatErrorSeconds: hasPulses ? person?.wave?.beatErrorSeconds : undefined,
      breathing: isLive || !breath ? [] : breathingRates(counted, chest, findings.seconds, findings.slowdown),
    },
    hasPerson,
    isAlive,
    fitting: kinds.filter((kind) => fits[kind]),
  };
}
