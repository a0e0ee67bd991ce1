// Finds a clip's modes in two passes: the first for their frequencies, the second for their shapes.

import type { Region, Size } from '../image/frame.ts';
import { Workspace } from '../image/workspace.ts';
import { confidenceOf } from '../meters/reading.ts';
import type { Spectrum } from '../signal/spectrum.ts';
import type { Phasor } from '../signal/tone.ts';
import { wrapped } from '../signal/tone.ts';
import { beatsWithKeyframes, couldExplain, findFlicker, findKeyframes, isSensorNoise } from './artifacts.ts';
import { followPeaks } from './envelope.ts';
import { harmonicOf } from './harmonics.ts';
import { LockIn } from './lock-in.ts';
import { MeanPicture } from './mean-picture.ts';
import { type Artifact, MOST_MODES, type ModeFindings, type ModeShape } from './mode.ts';
import { findPeaks, LEAST_RATIO } from './peaks.ts';
import { Sampler } from './sampler.ts';
import { type DenseShape, ShapeSolver } from './shapes.ts';
import { type Spool, StepLog } from './step-log.ts';
import { STRETCH_FRAMES, TileSeries } from './tile-series.ts';
import { tileSpectra } from './tile-spectra.ts';
import { extendTracks, type Track } from './tracks.ts';

export const FEWEST_FRAMES = 32;
/** Room for the peaks that turn out to be artifacts. */
const MOST_PEAKS = MOST_MODES + 8;
/** What a peak needs in compressed footage, and where an artifact could explain it. See `ShapeSolver.solve`. */
const COMPRESSED = { ratio: 40, coherence: 7 };
const SUSPECT_COHERENCE = 25;
/** In bins: artifacts keep exact time. */
const ON_LINE = 0.3;
/** Of a stronger mode's amplitude: what key frames can add beside it, and what is lost among its errors. */
const [MOST_SIDEBAND, FAINTEST] = [0.4, 0.01];

export interface FinderOptions extends Size {
  readonly region: Region;
  readonly captureFps?: number | null;
  /** Lets the frames be read only once, if all their steps fit in it. There is then no `picture`. */
  readonly spool?: Spool;
}

export interface FoundModes extends ModeFindings {
  /** The clip's mean picture, laid out as I420. Undefined if there is no mode, or the frames were read only once. */
  readonly picture: Float32Array | undefined;
  /** What a mode's shape is multiplied by at a timestamp of the clip. */
  turnAt(mode: number, timestampUs: number): Phasor;
}

export class ModeFinder {
  private readonly sampler: Sampler;
  private readonly tiles: TileSeries;
  private readonly lockIn: LockIn;
  private readonly shapes: ShapeSolver;
  private readonly mean: MeanPicture;
  private readonly log: StepLog | undefined;
  private readonly tracks: Track[] = [];
  private artifacts: Artifact[] = [];
  private spectrum: Spectrum = { binHz: 1, amplitudes: new Float64Array() };
  private stretches = 0;
  private isCompressed = false;
  private candidates: { track: Track; hz: number; wanderHz: number }[] = [];
  /** Of the first pass, in playing time. */
  private clip = { frames: 0, seconds: 0, rate: 0, binHz: 0 };

  constructor(
    kernels: WebAssembly.Module,
    private readonly options: FinderOptions,
  ) {
    const space = new Workspace(options.width);
    this.sampler = new Sampler(space, { width: options.width, height: options.height });
    this.tiles = new TileSeries(space, this.sampler, options.region);
    this.lockIn = new LockIn(space, this.sampler, MOST_PEAKS);
    this.shapes = new ShapeSolver(space, this.sampler, this.lockIn, options.region);
    this.mean = new MeanPicture(space, this.sampler);
    this.log = options.spool && new StepLog(space, this.sampler, options.spool);
    space.allocate(kernels);
  }

  /** The first pass. */
  survey(frame: Uint8Array, timestampUs: number): void {
    this.sampler.take(frame, timestampUs);
    this.tiles.record();
    if (this.log) {
      this.log.record();
      this.lockIn.recordStructureTensor();
    }
    if (this.sampler.count % STRETCH_FRAMES === 0) this.searchStretch();
  }

  /** Ends the first pass, and returns the number of peaks whose shapes the second is to gather. */
  choosePeaks(): number {
    const { sampler } = this;
    if (sampler.count % STRETCH_FRAMES !== 0 && sampler.count >= FEWEST_FRAMES) this.searchStretch();
    const rate = sampler.step / sampler.seconds || 0;
    this.clip = { ...this.clip, frames: sampler.count, seconds: sampler.seconds, rate };
    // Over many stretches, noise is bound to pass once.
    const isLasting = ({ stretches, ratio }: Track) =>
      stretches > 1 || this.stretches < 4 || ratio > 3 * LEAST_RATIO;
    this.candidates = this.tracks
      .filter((track) => isLasting(track) && (!this.isCompressed || track.ratio > COMPRESSED.ratio))
      .slice(0, MOST_PEAKS)
      .map((track) => ({ track, ...track.finish() }));
    this.lockIn.begin(
      this.candidates.map(({ track }) => track),
      sampler.seconds,
    );
    sampler.rewind();
    return this.candidates.length;
  }

  /** The second pass, over the same frames. */
  gather(frame: Uint8Array, timestampUs: number): void {
    this.sampler.take(frame, timestampUs);
    this.lockIn.recordStructureTensor();
    this.lockIn.record();
    this.mean.record(this.clip.frames);
  }

  /** Whether `replay` can take the place of `gather`. */
  get canReplay(): boolean {
    return this.log?.isWhole ?? false;
  }

  /** The second pass's next frame, from the spool. */
  replay(): void {
    this.log?.replay();
    this.lockIn.record();
  }

  /** Pauses after each shape. */
  *finish(): Generator<void, FoundModes> {
    const { clip, artifacts, spectrum } = this;
    const { firstUs } = this.sampler;
    this.lockIn.finish();
    let real: (DenseShape & (typeof this.candidates)[number])[] = [];
    for (const [index, candidate] of this.candidates.entries()) {
      const shape = this.shapes.solve(index, this.leastCoherence(candidate.hz));
      if (shape && shape.amplitudePx > 0) real.push({ ...candidate, ...shape });
      real = real
        .sort((a, b) => b.amplitudePx - a.amplitudePx)
        .filter(({ amplitudePx }) => amplitudePx >= FAINTEST * real[0].amplitudePx);
      yield;
    }
    const hasShortGroups = artifacts.some(({ hz, cause }) => cause === 'keyframes' && hz > 12 * clip.binHz);
    const isEcho = ({ hz, amplitudePx }: (typeof real)[number]) => {
      const stronger = real
        .filter((other) => MOST_SIDEBAND * other.amplitudePx > amplitudePx)
        .map((other) => other.hz);
      return (
        hasShortGroups &&
        beatsWithKeyframes(artifacts, stronger.slice(0, 2), hz, clip.rate, ON_LINE * clip.binHz)
      );
    };
    const found = real.filter((each) => !isEcho(each)).slice(0, MOST_MODES);
    const speed = this.options.captureFps && clip.rate ? this.options.captureFps / clip.rate : 1;
    const tracks = found.map(({ track }) => track);
    return {
      modes: found.map((mode) => ({
        hz: speed * mode.hz,
        amplitudePx: mode.amplitudePx,
        confidence: confidenceOf(mode.track.ratio, LEAST_RATIO),
        wanderHz: speed * mode.wanderHz,
        harmonicOf: harmonicOf(mode, found, clip.rate, clip.binHz),
        movesAsOne: mode.movesAsOne,
        shape: this.toPolar(mode, mode.track.at(0, clip.seconds)),
      })),
      // A surface that tilts changes its brightness too.
      artifacts: artifacts
        .filter(
          ({ hz, cause }) =>
            cause !== 'flicker' || found.every((mode) => Math.abs(mode.hz - hz) > 2 * clip.binHz),
        )
        .map(({ hz, cause }) => ({ hz: speed * hz, cause })),
      spectrum: { ...spectrum, binHz: speed * spectrum.binHz },
      frameCount: clip.frames,
      fps: speed * clip.rate,
      picture: found.length > 0 && !this.canReplay ? this.mean.finish() : undefined,
      turnAt: turnsOf(tracks, firstUs, clip.seconds),
    };
  }

  private leastCoherence(hz: number): number {
    const { artifacts, clip } = this;
    if (couldExplain(artifacts, hz, clip.rate, ON_LINE * clip.binHz)) return SUSPECT_COHERENCE;
    return this.isCompressed ? COMPRESSED.coherence : 0;
  }

  private searchStretch(): void {
    const { tiles, sampler } = this;
    const series = tiles.close();
    if (!series) return;
    const spectra = tileSpectra(tiles, series);
    const peaks = findPeaks(spectra, 2 * MOST_PEAKS);
    extendTracks(
      this.tracks,
      followPeaks(series, tiles.slopes, peaks, sampler.seconds - series.seconds),
      tiles.slopes,
    );
    const found = [
      ...findFlicker(series, series.read(tiles.light)),
      ...findKeyframes(series, series.read(tiles.noise)),
    ];
    this.artifacts = [
      ...found,
      ...this.artifacts.filter(({ cause }) => !found.some((each) => each.cause === cause)),
    ];
    this.isCompressed ||=
      found.some(({ cause }) => cause === 'keyframes') || !isSensorNoise(series.read(tiles.noise));
    this.clip.binHz = 1 / series.seconds;

    const { binHz, amplitudes } = spectra.spectrum;
    const [before, share] = [this.spectrum, 1 / ++this.stretches];
    const earlier = (bin: number) => before.amplitudes[Math.round((bin * binHz) / before.binHz)] ?? 0;
    const { unitPx } = sampler.steps;
    this.spectrum = {
      binHz,
      amplitudes: amplitudes.map((now, bin) =>
        Math.sqrt(share * (unitPx * now) ** 2 + (1 - share) * earlier(bin) ** 2),
      ),
    };
  }

  /** With the phases of the first frame. */
  private toPolar({ parts: [xRe, yRe, xIm, yIm] }: DenseShape, [re, im]: Phasor): ModeShape {
    const { cells, cellPx } = this.sampler.steps;
    const start = Math.atan2(im, re);
    const size = (real: Float32Array, imaginary: Float32Array) =>
      real.map((value, at) => Math.hypot(value, imaginary[at]));
    const angle = (real: Float32Array, imaginary: Float32Array) =>
      real.map((value, at) => wrapped(Math.atan2(imaginary[at], value) + start));
    return {
      columns: cells.width,
      rows: cells.height,
      cellPx,
      amplitudeX: size(xRe, xIm),
      phaseX: angle(xRe, xIm),
      amplitudeY: size(yRe, yIm),
      phaseY: angle(yRe, yIm),
    };
  }
}

/** Outside the finder, so that a result does not hold on to its memory. */
function turnsOf(tracks: readonly Track[], firstUs: number, clipSeconds: number): FoundModes['turnAt'] {
  return (mode, timestampUs) => {
    const [[a, b], [c, d]] = [0, (timestampUs - firstUs) / 1e6].map((time) =>
      tracks[mode].at(time, clipSeconds),
    );
    const start = Math.atan2(b, a);
    return [c * Math.cos(start) + d * Math.sin(start), d * Math.cos(start) - c * Math.sin(start)];
  };
}
