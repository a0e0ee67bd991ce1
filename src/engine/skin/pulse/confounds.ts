// What else could have made a rhythm in the skin's color: light, movement or the codec.
import { peakOffset } from '../../signal/peak.ts';
import { powerOf } from '../../signal/periodogram.ts';
import { mix, smoothStep } from '../../signal/statistics.ts';
import { BIN_HZ, binOf, noiseFloor, projectedPower, type RateTransform, SLOWEST } from './rates.ts';
import { GROUPS, RATE, type SkinRecord } from './record.ts';
import type { View } from './views.ts';

// The shares in this file were chosen by hand, on the footage that `npm run bench -- pulse accuracy` scores.

/** The least change in green that counts, as a share of its level. A codec makes as much in a photograph. */
const FAINTEST = { face: 1.5e-4, faceless: 4e-5 };
/** A pulse is common to all the skin, so it must stand this many times higher over the noise in which its patches disagree. */
const INCOHERENT = 6;
/** The change in green that keyframes can make, as a share of its level. */
const BY_KEYFRAMES = 5e-4;
/** Two colors that hold next to nothing of a pulse, and the shares of their power that count against one. */
const UNLIKE_BLOOD = [
  { weights: [1, -0.5, 0], share: 0.15, inBrightness: 2, overFloor: 4 },
  { weights: [0, -0.6, 1], share: 0.15, inBrightness: 0, overFloor: 6 },
];
/** The change in color that a movement by a face's side could make. Patches ride on a face, and slide over other skin. */
const BY_MOVEMENT = { face: 0.04, faceless: 0.07, inBrightness: 0.1 };
/** Of a rhythm's power: in the patches' disagreement, in the surroundings' brightness, and at two and three times its rate. */
const SHARES = { scatter: 0.02, flicker: 0.1, harmonic: 0.3 };
/** A pulse must stand so many times higher at a multiple of the keyframes' rate or of a large rhythmic movement's. With no face to ride on, so it must at the rate of a small one. */
const BAR = 8;
/** Of a face's side, from where a movement begins to count to where it does in full. An artery moves its skin by less than a small one, and quiet breathing a head by less than a large one. */
const RHYTHM = { small: [0.0006, 0.0015], large: [0.005, 0.015] } as const;
/** Sides of a face a second. With no face to ride on, skin this fast slides past a patch in under two seconds, which is near a pulse's rate. */
const SLIDING_SPEED = 0.06;
/** Every view passes a pulse at one gain. Blood's color differs with the light and the camera, so up to this many times the power is allowed. */
const MOST_DISAGREEMENT = 4;

/** With fewer than four cycles in a window, a rhythm cannot be told from drift, which has no harmonics. */
const SLOWEST_RHYTHM_HZ = 0.4;

export type Obstacle = 'light' | 'movement' | 'keyframes' | 'noise';

export interface Circumstances {
  readonly hasFace: boolean;
  /** Of the skin. */
  readonly patches: number;
  /** Sides of a face a second, RMS. */
  readonly speed: number;
  readonly isColorless: boolean;
  readonly isFingertip?: boolean;
  readonly keyframeHz: number | undefined;
}

/** What stands so many times over its own noise, and a bin to each side of that. */
function peaksOf(power: Float64Array, times: number, floor = noiseFloor(power)): Float64Array {
  const peaks = power.map((value, bin) => Math.max(0, value - times * floor[bin]));
  return peaks.map((own, bin) => Math.max(own, peaks[bin - 1] ?? 0, peaks[bin + 1] ?? 0));
}

/** Codecs and edges bend a strong rhythm, which gives it harmonics. */
function withHarmonics(power: Float64Array, times: number, strong = times): Float64Array {
  const floor = noiseFloor(power);
  const [peaks, sources] = [times, strong].map((each) => peaksOf(power, each, floor));
  sources.fill(0, 0, binOf(SLOWEST_RHYTHM_HZ));
  return peaks.map(
    (value, bin) => value + SHARES.harmonic * (sources[Math.round(bin / 2)] + sources[Math.round(bin / 3)]),
  );
}

/** Whether a window of so many samples cannot tell a bin from a multiple of `hz`. */
const isMultiple = (bin: number, hz: number, samples: number): boolean =>
  Math.abs(bin * BIN_HZ - hz * Math.round((bin * BIN_HZ) / hz)) < (1.1 * RATE) / samples;

/** For each bin, how many times higher a pulse must stand for the skin's rhythmic movements. */
function barsFor(movement: Float64Array, hasFace: boolean, samples: number): Float64Array {
  const peaks = peaksOf(movement, 10);
  const top = movement.indexOf(Math.max(...movement.subarray(binOf(SLOWEST_RHYTHM_HZ), -1)));
  const hz = BIN_HZ * (top + peakOffset(movement[top - 1], movement[top], movement[top + 1]));
  const large = movement[top] > movement[top - 1] ? smoothStep(Math.sqrt(peaks[top]), ...RHYTHM.large) : 0;
  return peaks.map((power, bin) => {
    const small = hasFace ? 0 : smoothStep(Math.sqrt(power), ...RHYTHM.small);
    return 1 + (BAR - 1) * Math.max(small, isMultiple(bin, hz, samples) ? large : 0);
  });
}

export class Confounds {
  private readonly spectra: SkinRecord;
  private readonly moved: Float64Array;
  private readonly bars: Float64Array;
  private readonly flicker: Float64Array;
  private readonly unlikeBlood: Record<View['group'], Float64Array[]>;

  constructor(
    signals: SkinRecord,
    private readonly transform: RateTransform,
    private readonly circumstances: Circumstances,
  ) {
    const spectra = Object.fromEntries(
      GROUPS.map((name) => [name, signals[name].map((each) => transform.spectrum(each))]),
    ) as SkinRecord;
    const unlike = (group: View['group']) =>
      circumstances.isColorless
        ? []
        : UNLIKE_BLOOD.map(({ weights, overFloor }) =>
            withHarmonics(projectedPower(weights, spectra[group]), overFloor, 10),
          );
    this.spectra = spectra;
    const movement = mix(spectra.movement.map((each) => [1, powerOf(each)]));
    this.moved = withHarmonics(movement, 2);
    this.bars = barsFor(movement, circumstances.hasFace, transform.length);
    this.flicker = withHarmonics(powerOf(spectra.around[1]), 10);
    this.unlikeBlood = { skin: unlike('skin'), part: unlike('part') };
  }

  /**
   * For each bin: a view's power, that over all that could explain it, what explains most, and the most power
   * that another view of the same skin could owe to a pulse. `ceilings` are those of such a view.
   */
  judge({ group, weights: all, wave, leveled }: View, ceilings?: Float64Array) {
    const { transform, spectra, moved, flicker } = this;
    const { hasFace, isFingertip, patches, speed, keyframeHz = Number.NaN } = this.circumstances;
    const subject = hasFace ? 'face' : 'faceless';
    const weights = all.subarray(3 * GROUPS.indexOf(group)).subarray(0, 3);
    // How much of a change in white light gets through.
    const brightness = Math.min(1, Math.abs(weights[0] + weights[1] + weights[2]));
    const [power, leveledPower] = [wave, leveled].map((each) => powerOf(transform.spectrum(each)));
    const floor = noiseFloor(leveledPower);
    const lit = peaksOf(projectedPower(weights, spectra.around), 3);
    const scatter = projectedPower(weights, spectra.scatter);
    const scatterFloor = noiseFloor(scatter);
    const uneven = peaksOf(scatter, 4, scatterFloor);
    // Where a rate and its double both show, the slower is the beat.
    const own = peaksOf(power, 15);
    const byMovement = (BY_MOVEMENT[subject] + brightness * BY_MOVEMENT.inBrightness) ** 2;
    const sliding = hasFace ? 0 : (speed / SLIDING_SPEED) ** 2;
    const obstacles: Obstacle[] = [];
    const ratios = power.map((value, bin) => {
      const noise =
        (value * floor[bin]) / leveledPower[bin] +
        FAINTEST[subject] ** 2 +
        (bin >= 2 * SLOWEST ? SHARES.harmonic * own[Math.round(bin / 2)] : 0);
      const light = this.unlikeBlood[group].reduce(
        (sum, peaks, at) =>
          sum + peaks[bin] * (UNLIKE_BLOOD[at].share + brightness * UNLIKE_BLOOD[at].inBrightness),
        // Light would change the surroundings as much as the skin. A small share is something else that moves there.
        lit[bin] * Math.min(1, (2 * lit[bin]) / value) + SHARES.flicker * flicker[bin],
      );
      const movement = sliding * noise + byMovement * moved[bin] + SHARES.scatter * patches * uneven[bin];
      const isOnKeyframes = isMultiple(bin, keyframeHz, transform.length);
      obstacles.push(
        isOnKeyframes
          ? 'keyframes'
          : noise > Math.max(light, movement)
            ? 'noise'
            : light > movement
              ? 'light'
              : 'movement',
      );
      const ofBlood = Math.min(value, ceilings?.[bin] ?? value);
      const other = noise + light + movement + (isOnKeyframes && !hasFace ? BY_KEYFRAMES ** 2 : 0);
      return (
        ofBlood /
          Math.max(other, INCOHERENT * scatterFloor[bin]) /
          (isOnKeyframes && !isFingertip ? BAR : this.bars[bin]) || 0
      );
    });
    return {
      power,
      ratios,
      obstacles,
      ceilings: power.map((value, bin) => MOST_DISAGREEMENT * value * (1 + floor[bin] / leveledPower[bin])),
    };
  }
}
