import { type Artifact, type FoundMode, MOST_MODES } from '../modal-analysis/finding.ts';
import { ModeList } from '../modal-analysis/mode-list.ts';
import { PARAMETERS } from '../modal-analysis/parameters.ts';
import { type Path, pathOf } from '../modal-analysis/path.ts';
import { analyzeSegment, findSlowModes } from '../modal-analysis/segment.ts';
import type { SegmentMode } from '../modal-analysis/segment-modes.ts';
import { type TileSpectra, tilePower } from '../modal-analysis/tile-spectra.ts';
import type { Transient } from '../modal-analysis/transient.ts';
import type { MotionRecord } from '../record/record.ts';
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
  private readonly list: ModeList;
  private readonly artifacts = new Map<Artifact['cause'], Artifact>();
  private flicker: MovementFindings['flicker'];
  private transient: Transient | undefined;
  private spectrum: Spectrum = { binHz: 1, amplitudes: new Float64Array() };
  private path: Path | undefined;
  private segments = 0;
  private largestPx = 0;
  private splitHz = 0;

  constructor(
    private readonly mostModes = MOST_MODES,
    private readonly parameters = PARAMETERS,
  ) {
    this.list = new ModeList(parameters);
  }

  /** `isOnly`: no slow record will follow. `keep` may leave out modes. Returns the record without its repeated frames. */
  addFast(
    stored: MotionRecord,
    isOnly: boolean,
    keep: (mode: SegmentMode) => boolean = () => true,
  ): MotionRecord {
    const { spectra, modes, artifacts, flicker, transient, isUnexplained } = analyzeSegment(
      stored,
      this.mostModes,
      this.parameters,
    );
    const { record } = spectra;
    const splitHz = isOnly ? 0 : (SLOWEST_FAST * record.rate) / record.length;
    this.splitHz = Math.max(this.splitHz, splitHz);
    this.list.add(
      modes.filter((mode) => mode.response.cycles * record.rate > splitHz && keep(mode)),
      isUnexplained,
    );
    this.largestPx = Math.max(this.largestPx, ...modes.map(({ place }) => place.amplitudePx));
    for (const artifact of artifacts) this.artifacts.set(artifact.cause, artifact);
    this.flicker = flicker ?? this.flicker;
    if (transient && transient.amplitudePx > (this.transient?.amplitudePx ?? 0)) this.transient = transient;
    this.path = pathOf(
      record,
      spectra.usable.map(({ index }) => index),
    );
    this.averageIn(pictureSpectrum(spectra));
    return record;
  }

  addSlow(record: MotionRecord, modes = findSlowModes(record, this.mostModes, this.parameters)): void {
    const isOwn = ({ response, place }: SegmentMode) =>
      response.cycles * record.rate < 1.1 * this.splitHz && place.amplitudePx > SLOW_LEAK * this.largestPx;
    this.list.add(modes.filter(isOwn));
  }

  /** `fps` is in playing time. */
  finish(fps: number, slowdown: number, readoutMs?: number): MovementFindings {
    const { flicker, transient, spectrum } = this;
    return {
      modes: this.list.finish(fps, slowdown, readoutMs),
      artifacts: [...this.artifacts.values()].map(({ hz, cause }) => ({ hz: slowdown * hz, cause })),
      flicker: flicker && { ...flicker, hz: slowdown * flicker.hz },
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
