// The modes of one segment. Peaks are taken strongest first, and each counts only if it remains once
// the modes before it have been regressed out, so that a mode's skirt and sidebands are never modes of their own.

import { FEWEST_CYCLES } from '../signal/cfar.ts';
import { differenceGain, type Periodogram, powerOf } from '../signal/periodogram.ts';
import { dot, mean } from '../signal/statistics.ts';
import { bandOf, modalCoordinate, regressShapes, WaveRegression } from './modal-coordinate.ts';
import { identifyResponse } from './response/identify.ts';
import { withJitter } from './response/jitter.ts';
import { analyticSignal, type Demodulated, type Response } from './response/response.ts';
import { blockDifferences, type Detection } from './scan.ts';
import { scaled, type TileShape } from './tile-shape.ts';
import { isFlaky, type TileSpectra, type TileSpectrum } from './tile-spectra.ts';

/** A peak that keeps less of its power than this, once the earlier modes are taken out, was theirs. A proposal must explain as much of its block. */
const LEAST_LEFT = 0.4;
/** Cycles over the segment. Closer frequencies are one mode. */
const RESOLUTION = 1.3;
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
  readonly coordinate: Float64Array;
  readonly part: readonly TileSpectrum[];
  readonly detection: Detection;
}

/** Whether a new mode is an earlier one again. */
function repeats({ cycles, wander, damping, ridge }: Response, other: Response): boolean {
  const apart =
    (Math.abs(other.cycles - cycles) - wander - 1.5 * (damping?.ratio ?? 0) * cycles) * ridge.length;
  return apart < RESOLUTION;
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
      const { coordinate, part } = modalCoordinate(spectra, detection, reference);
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
        found.some((each) => repeats(each.response, response))
      )
        continue;
      const wave = analyticSignal(response);
      if (evidence === 'none' && dot(wave.re, wave.re) < LEAST_LEFT * dot(rest, rest)) continue;
      regression.add(wave);
      const margin = Math.max(1, detection.margin, ...there.map((each) => each.margin));
      found.push({
        response,
        coordinate,
        part,
        detection: { ...detection, margin },
      });
    }
  }

  /** The spectrum of a detection's block without the modes so far, if the peak is still there. */
  private unexplained(detection: Detection): Float32Array | undefined {
    const { periodogram } = this.spectra;
    const { members, axis } = detection;
    const differences = blockDifferences(members, axis);
    const before = periodogram.complexSpectrum(differences);
    if (this.found.length === 0) return before;
    const after = periodogram.complexSpectrum(this.regression.residual(differences));
    const energy = (parts: Float32Array) => mean(powerOf(parts).subarray(...bandOf(detection, periodogram)));
    return energy(after) > LEAST_LEFT * energy(before) ? after : undefined;
  }
}

export function findOscillations(
  spectra: TileSpectra,
  detections: Iterable<Detection>,
  most: number,
): Oscillation[] {
  const { points, bins } = spectra.periodogram;
  const search = new Search(spectra, most);
  const { found, regression } = search;
  search.followUp(detections);
  if (found.length === 0) return [];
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
