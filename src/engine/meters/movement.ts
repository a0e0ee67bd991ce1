import { type Artifact, type FoundMode, MOST_MODES } from '../analysis/finding.ts';
import { ModeList } from '../analysis/mode-list.ts';
import { type Path, pathOf } from '../analysis/path.ts';
import { findSegmentModes, type Rhythms, type SegmentMode } from '../analysis/segment-modes.ts';
import { TileSpectra, tilePower } from '../analysis/tile-spectra.ts';
import { findTransient, type Transient } from '../analysis/transient.ts';
import type { Band, MotionRecord } from '../record/record.ts';
import type { Spectrum } from '../signal/periodogram.ts';

/** Cycles in a full segment of the fast record. Anything slower is left to the slow one, if there is one. */
const SLOWEST_FAST = 6;
/** The slow record's filter lets this share of a faster movement through, as an alias. */
const SLOW_LEAK = 0.02;

export interface MovementFindings {
  readonly modes: readonly FoundMode[];
  readonly artifacts: readonly Artifact[];
  /** The light's strongest rhythm. Its amplitude is a share of the brightness. */
  readonly flicker?: { readonly hz: number; readonly amplitude: number };
  /** The largest movement that happens once, in true time. */
  readonly transient?: Transient;
  /** Pixels, RMS over the textured picture. */
  readonly spectrum: Spectrum;
  /** Of all the textured picture together, over the last segment. */
  readonly path?: Path;
}

/** Each bin's mean square over the tiles, weighted by their contrast. */
function pictureSpectrum(spectra: TileSpectra): Spectrum {
  const { periodogram, usable, record } = spectra;
  const contrast = usable.reduce((sum, { weight }) => sum + (weight[0] + weight[2]) / 2, 1e-9);
  const power = new Float64Array(periodogram.bins);
  for (const tile of usable)
    for (let bin = 0; bin < power.length; bin++)
      power[bin] += (tile.axes.length * tilePower(tile, bin)) / contrast;
  return periodogram.spectrum(power, record.rate);
}

export class MovementAnalysis {
  private readonly list = new ModeList();
  private rhythms: { rate: number } & Rhythms = { rate: 1 };
  private transient: Transient | undefined;
  private spectrum: Spectrum = { binHz: 1, amplitudes: new Float64Array() };
  private path: Path | undefined;
  private segments = 0;
  private largestPx = 0;
  private splitHz = 0;

  constructor(private readonly mostModes = MOST_MODES) {}

  /** `isOnly`: no slow record will follow. `keep` may leave out modes. */
  addFast(record: MotionRecord, isOnly: boolean, keep: (mode: SegmentMode) => boolean = () => true): void {
    const spectra = new TileSpectra(record);
    const { modes, rhythms } = findSegmentModes(spectra, this.mostModes);
    const splitHz = isOnly ? 0 : (SLOWEST_FAST * record.rate) / record.length;
    this.splitHz = Math.max(this.splitHz, splitHz);
    this.list.add(
      record,
      modes.filter((mode) => mode.response.cycles * record.rate > splitHz && keep(mode)),
    );
    this.largestPx = Math.max(this.largestPx, ...modes.map(({ place }) => place.amplitudePx));
    const before = this.rhythms;
    this.rhythms = {
      rate: record.rate,
      flicker: rhythms.flicker ?? before.flicker,
      keyframeInterval: rhythms.keyframeInterval ?? before.keyframeInterval,
    };
    const transient =
      modes.length === 0 || modes[0].place.amplitudePx < 0.1 ? findTransient(spectra) : undefined;
    if (transient && transient.amplitudePx > (this.transient?.amplitudePx ?? 0)) this.transient = transient;
    this.path = pathOf(
      record,
      spectra.usable.map(({ index }) => index),
    );
    this.averageIn(pictureSpectrum(spectra));
  }

  addSlow(record: MotionRecord, modes: readonly SegmentMode[]): void {
    const isOwn = ({ response, place }: SegmentMode) =>
      response.cycles * record.rate < 1.1 * this.splitHz && place.amplitudePx > SLOW_LEAK * this.largestPx;
    this.list.add(record, modes.filter(isOwn));
  }

  add(record: MotionRecord, band: Band, isOnly: boolean): void {
    if (band === 'fast') this.addFast(record, isOnly);
    else this.addSlow(record, findSlowModes(record, this.mostModes));
  }

  /** `fps` is in playing time. */
  finish(fps: number, slowdown: number, readoutMs?: number): MovementFindings {
    const {
      rhythms: { rate, flicker, keyframeInterval },
      transient,
      spectrum,
    } = this;
    const light = flicker && { hz: slowdown * rate * flicker.cycles, amplitude: flicker.amplitude };
    return {
      modes: this.list.finish(fps, slowdown, readoutMs),
      artifacts: [
        ...(light ? [{ hz: light.hz, cause: 'flicker' as const }] : []),
        ...(keyframeInterval
          ? [{ hz: (slowdown * rate) / keyframeInterval, cause: 'keyframes' as const }]
          : []),
      ],
      flicker: light,
      transient: transient && {
        ...transient,
        startSeconds: transient.startSeconds / slowdown,
        endSeconds: transient.endSeconds / slowdown,
      },
      spectrum: { ...spectrum, binHz: slowdown * spectrum.binHz },
      path: this.path,
    };
  }

  private averageIn({ binHz, amplitudes }: Spectrum): void {
    const [before, share] = [this.spectrum, 1 / ++this.segments];
    const earlier = (bin: number) => before.amplitudes[Math.round((bin * binHz) / before.binHz)] ?? 0;
    this.spectrum = {
      binHz,
      amplitudes: amplitudes.map((now, bin) => Math.sqrt(share * now ** 2 + (1 - share) * earlier(bin) ** 2)),
    };
  }
}

export const findSlowModes = (record: MotionRecord, most: number): SegmentMode[] =>
  findSegmentModes(new TileSpectra(record), most, true).modes;
