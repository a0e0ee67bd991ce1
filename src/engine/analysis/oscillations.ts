// The modes of one segment. Peaks are taken strongest first, and each counts only if it is still detected once
// the modes before it have been regressed out, so that a mode's skirt and sidebands are never modes of their own.

import { detectPeaks, FEWEST_CYCLES, type Peak } from '../signal/cfar.ts';
import { differenceGain, type Periodogram, powerOf } from '../signal/periodogram.ts';
import { dot, mean } from '../signal/statistics.ts';
import { bandOf, modalCoordinate, regressShapes, WaveRegression } from './modal-coordinate.ts';
import { identifyResponse } from './response/identify.ts';
import { withJitter } from './response/jitter.ts';
import { analyticSignal, type Demodulated, type Response } from './response/response.ts';
import type { Rhythm } from './rhythm.ts';
import {
  blockDifferences,
  type Detection,
  detectionsOf,
  FALSE_ALARM,
  powerWithFloor,
  scanBlock,
  scanBlocks,
  scanMeanPower,
} from './scan.ts';
import { modalAssurance, scaled, type TileShape } from './tile-shape.ts';
import { isFlaky, type TileSpectra, type TileSpectrum } from './tile-spectra.ts';

/** A peak that keeps less of its power than this, once the earlier modes are taken out, was theirs. A proposal must explain as much of its block. */
const LEAST_LEFT = 0.4;
/** One that keeps more than this has nothing to do with them. */
const UNTOUCHED = 0.95;
/** Cycles over the segment. Closer frequencies are one mode. */
const RESOLUTION = { any: 1.3, alike: 2.3 };
const [MOST_PARTS, HIGHEST_ORDER] = [3, 6];
/** For each mode that is asked for, this many peaks are followed up at most. */
const TRIES = 2;

export interface Oscillation {
  readonly response: Response;
  /** In pixels, where the response has its stated amplitude. */
  readonly shape: TileShape;
  /** The differences are Re(shape·analytic signal) / unit. */
  readonly unit: number;
  /** The response with its jitter, which a picture follows. */
  readonly motion: Demodulated;
  readonly detection: Detection;
}

/** The squared displacement, but less where few tiles can vouch for it. */
function strengthOf({ power, axis, bin, width, members }: Detection, points: number): number {
  const sound = members.filter((tile) => !isFlaky(tile)).length;
  // A line that holds half of a hump goes before it, since it gives the cleaner shape.
  return (
    (width === 1 ? 2 : 1) *
    (Math.min(sound, 4) + 0.01) *
    (power / axis.value / differenceGain(bin / points) ** 2)
  );
}

/** The strongest detection of each width at each frequency, strongest first, with the best margin that any had there. */
function distinct(detections: Iterable<Detection>, { spread, points }: Periodogram): Detection[] {
  const byBin = new Map<number, Detection & { strength: number }>();
  for (const detection of detections) {
    const key = detection.width * points + detection.bin;
    const [known, strength] = [byBin.get(key), strengthOf(detection, points)];
    const margin = Math.max(detection.margin, known?.margin ?? 0);
    if (!known || strength > known.strength) byBin.set(key, { ...detection, strength, margin });
    else if (margin > known.margin) byBin.set(key, { ...known, margin });
  }
  const kept: Detection[] = [];
  for (const own of [...byBin.values()].sort((a, b) => b.strength - a.strength))
    if (
      !kept.some(({ bin, width }) => width === own.width && Math.abs(bin - own.bin) < 0.75 * width * spread)
    )
      kept.push(own);
  return kept;
}

interface Found {
  readonly response: Response;
  readonly shape: TileShape;
  readonly coordinate: Float64Array;
  readonly part: readonly TileSpectrum[];
  readonly detection: Detection;
}

/** Whether a new mode is an earlier one again: at its frequency, or near that with much the same shape. */
function repeats(
  { response: { cycles, wander, damping, ridge }, shape }: Found,
  other: Response,
  otherShape: TileShape,
): boolean {
  const apart =
    (Math.abs(other.cycles - cycles) - wander - 1.5 * (damping?.ratio ?? 0) * cycles) * ridge.length;
  return apart < RESOLUTION.any || (apart < RESOLUTION.alike && modalAssurance(shape, otherShape) > 0.3);
}

class Search {
  readonly found: Found[] = [];
  readonly regression: WaveRegression;
  private tries: number;

  constructor(
    private readonly spectra: TileSpectra,
    private readonly most: number,
  ) {
    this.regression = new WaveRegression(spectra.periodogram.length);
    this.tries = TRIES * most;
  }

  followUp(all: Iterable<Detection>): void {
    const { spectra, regression, found } = this;
    const { periodogram } = spectra;
    const { spread, points } = periodogram;
    const detections = distinct(all, periodogram);
    for (const detection of detections) {
      if (found.length === this.most || this.tries === 0) return;
      const reference = this.unexplained(detection);
      if (!reference) continue;
      this.tries--;
      const { coordinate, shape, part } = modalCoordinate(spectra, detection, reference);
      const rest = regression.residual(coordinate);
      const [first, end] = bandOf(detection, periodogram);
      const power = periodogram.power(rest).subarray(first, end);
      const near = (first + power.indexOf(Math.max(...power))) / points;
      const there = detections.filter(
        ({ bin, width }) => Math.abs(bin - near * points) < (width > 4 ? 0 : width * spread),
      );
      const evidence = detection.width === 1 ? 'line' : detection.margin > 0 ? 'hump' : 'none';
      const response = identifyResponse(rest, near, evidence);
      if (
        !response ||
        !(response.amplitude > 0 && response.cycles * periodogram.length > FEWEST_CYCLES - 0.5) ||
        found.some((each) => repeats(each, response, shape))
      )
        continue;
      const wave = analyticSignal(response);
      if (evidence === 'none' && dot(wave.re, wave.re) < LEAST_LEFT * dot(rest, rest)) continue;
      regression.add(wave);
      const margin = Math.max(1, detection.margin, ...there.map((each) => each.margin));
      found.push({
        response,
        shape,
        coordinate,
        part,
        detection: { ...detection, margin },
      });
    }
  }

  /** The spectrum of a detection's block without the modes so far, if the peak is still there. */
  private unexplained(detection: Detection): Float32Array | undefined {
    const { periodogram } = this.spectra;
    const { members, axis, bin, width, falseAlarm } = detection;
    const differences = blockDifferences(members, axis);
    const before = periodogram.complexSpectrum(differences);
    if (this.found.length === 0) return before;
    const after = periodogram.complexSpectrum(this.regression.residual(differences));
    const left = powerWithFloor(after, this.spectra, members);
    const inBand = (power: Float64Array) => mean(power.subarray(...bandOf(detection, periodogram)));
    const share = inBand(left) / inBand(powerOf(before));
    if (share < LEAST_LEFT) return undefined;
    const isNear = (peak: Peak) =>
      Math.abs(peak.bin - bin) <= periodogram.spread * Math.max(width, peak.width);
    return share > UNTOUCHED || detectPeaks(left, periodogram.spread, falseAlarm).some(isNear)
      ? after
      : undefined;
  }
}

/** A part that moves at one frequency is likely to move at others, most of all at multiples of it. Few places are tried, so fainter peaks count. */
function scanParts(spectra: TileSpectra, found: readonly Found[]): Detection[] {
  const { points, spread } = spectra.periodogram;
  const parts = found
    .filter(({ part }) => part.length > 1)
    .sort((a, b) => b.detection.margin - a.detection.margin)
    .slice(0, MOST_PARTS);
  return parts.flatMap(({ part, response: { cycles, wander } }) => {
    const tolerance = (order: number) => spread / points + order * wander;
    const isMultiple = ({ bin, width }: Detection) => {
      const order = Math.round(bin / points / cycles);
      return (
        width === 1 &&
        order > 1 &&
        order <= HIGHEST_ORDER &&
        Math.abs(bin / points - order * cycles) < tolerance(order)
      );
    };
    const budget = FALSE_ALARM / (6 * parts.length);
    // The share of the octaves that the multiples take up.
    const share = Math.min(1, (2 * tolerance(1) * HIGHEST_ORDER) / (3 * cycles) / Math.log(points / spread));
    return [
      ...scanBlock(spectra, part, budget),
      ...scanMeanPower(spectra, part, budget),
      ...scanBlock(spectra, part, Math.min(1, budget / share)).filter(isMultiple),
    ];
  });
}

export function findOscillations(spectra: TileSpectra, most: number, rhythm?: Rhythm): Oscillation[] {
  const { points, bins } = spectra.periodogram;
  const search = new Search(spectra, most);
  const { found, regression } = search;
  search.followUp(rhythm ? detectionsOf(spectra, rhythm) : scanBlocks(spectra));
  if (found.length === 0) return [];
  if (!rhythm) search.followUp(scanParts(spectra, found));
  const peaks = found.map(({ response: { cycles }, detection }) => ({
    bin: Math.max(1, Math.min(bins - 1, Math.round(cycles * points))),
    width: detection.width,
  }));
  return regressShapes(spectra, regression, peaks).map((shape, at) => {
    const { response, coordinate, detection, part } = found[at];
    const fitted = (differences: ArrayLike<number>) => ({
      coefficient: regression.fit(differences)[at],
      rest: regression.residual(differences),
    });
    const half = (parity: number) =>
      fitted(
        blockDifferences(
          part.filter((_, index) => index % 2 === parity),
          detection.axis,
        ),
      );
    const whole = fitted(coordinate);
    const unit = response.amplitude / Math.hypot(...whole.coefficient);
    const stronger = found.slice(0, at).map((each) => each.response.cycles);
    const motion =
      response.kind === 'steady' && part.length > 1
        ? withJitter(response, whole, [half(0), half(1)], stronger)
        : response;
    return { response, motion, detection, unit, shape: shape.map((each) => each && scaled(each, [unit, 0])) };
  });
}
