// Joins the modes of a clip's segments into one list, in memory that does not grow with the clip.
import { mean } from '../signal/statistics.ts';
import { inverse, type Phasor } from '../signal/tone.ts';
import { type Course, courseOf, scaledCourse } from './course.ts';
import type { Doubt } from './doubts.ts';
import { type FoundMode, MOST_MODES, type ModeSummary, type SweepPoint } from './finding.ts';
import { harmonicOf } from './harmonics.ts';
import type { Parameters } from './parameters.ts';
import { pathOf } from './path.ts';
import { amplitudesOf, type ModeKind } from './response/response.ts';
import { courseAt, isSweep } from './response/sweep.ts';
import { unfold } from './rolling-shutter.ts';
import type { SegmentMode } from './segment-modes.ts';
import { modalAssurance, shapeProduct, type TileShape } from './tile-shape.ts';

/** Between segments a frequency may move by this share. */
const DRIFT = 0.03;
/** Past this many segments a mode forgets its weakest, but for its first and last times and its energy. */
const MOST_PIECES = 48;
const SWEEP_POINTS = 48;
/** Over many segments noise is bound to pass once, so a lone peak then needs this margin. */
const [MANY_SEGMENTS, LONE_MARGIN] = [4, 2];
/** A sweep's peak is a resonance if it is this many times the amplitude on both sides. */
const RESONANCE = 1.5;
/** Bins of the spectrum by which a machine's frequency wanders at most. */
const KEEPS_TIME = 0.1;
/** The most confidence of a frequency that may be another or none, and of one that is there beside something larger. */
const DOUBTFUL: Record<Doubt, number> = {
  alias: 0.5,
  keyframes: 0.5,
  flicker: 0.5,
  repeats: 0.5,
  unexplained: 0.8,
  camera: 1,
  'no-person': 1,
};

/** One mode in one segment, in playing time. */
interface Piece {
  readonly kind: ModeKind;
  readonly hz: number;
  readonly wanderHz: number;
  readonly binHz: number;
  readonly amplitudePx: number;
  /** px²·s */
  readonly energy: number;
  readonly damping?: { readonly ratio: number; readonly error: number; readonly hzError: number };
  readonly curve: readonly SweepPoint[];
  readonly course: Course;
}

interface Track {
  pieces: Piece[];
  /** The courses are in units of this shape. */
  readonly reference: TileShape;
  best: Pick<SegmentMode, 'shape' | 'place' | 'doubts' | 'ramp' | 'isStandIn' | 'isCoded'> &
    Pick<FoundMode, 'decay' | 'path'> & { piece: Piece; factor: Phasor; isUnexplained: boolean };
  margin: number;
  energy: number;
  startSeconds: number;
  endSeconds: number;
}

/** The share of vibrations at the detector's threshold that are wrong. The scoreboard has fewer, but the rules were chosen on it. */
export const RISK = 0.2;

/** The risk falls with the peak's amplitude over the threshold. */
export const confidenceOf = (margin: number, risk = RISK): number =>
  1 - risk / Math.sqrt(Math.max(1, margin));

function curveOf({ response, place }: SegmentMode, rate: number): SweepPoint[] {
  if (response.kind !== 'sweep') return [{ hz: response.cycles * rate, amplitudePx: place.amplitudePx }];
  const [[from, to]] = response.spans;
  const amplitudes = amplitudesOf(response);
  return Array.from({ length: SWEEP_POINTS }, (_, point) => {
    const at = Math.floor(from + ((point + 0.5) * (to - from)) / SWEEP_POINTS);
    return {
      hz: rate * courseAt(response.ridge, at, from, to),
      amplitudePx: (place.amplitudePx * amplitudes[at]) / response.amplitude,
    };
  });
}

export class ModeList {
  private tracks: Track[] = [];
  private segments = 0;

  constructor(private readonly parameters: Parameters) {}

  /** `isUnexplained`: most of the segment's change lies outside these modes. */
  add(modes: readonly SegmentMode[], isUnexplained = false): void {
    const free = new Set(this.tracks);
    // A centroid may be far out in size, and the tiles that lost its swing err with it. A shimmer has its own doubt.
    const hasLostSwing = modes.some(({ isStandIn, doubts }) => isStandIn && !doubts.includes('unexplained'));
    this.segments++;
    for (const mode of modes) {
      const { record, response, shape, place } = mode;
      const { rate, length, startSeconds } = record;
      const timeOf = (sample: number) => Math.max(0, startSeconds + sample / rate);
      const curve = curveOf(mode, rate);
      const gap = ({ pieces }: Track) =>
        Math.min(
          ...pieces[pieces.length - 1].curve.flatMap((last) => curve.map(({ hz }) => Math.abs(hz - last.hz))),
        );
      const [same] = [...free]
        .filter((track) => gap(track) < DRIFT * response.cycles * rate + rate / length)
        .filter((track) => gap(track) < rate / length || modalAssurance(track.best.shape, shape) > 0.3)
        .sort((a, b) => gap(a) - gap(b));
      const reference = same?.reference ?? shape;
      const [[re, im], [norm]] = [shape, reference].map((each) => shapeProduct(reference, each, reference));
      const factor: Phasor = re || im ? [re / norm, im / norm] : [1, 0];
      const piece: Piece = {
        kind: response.kind,
        hz: response.cycles * rate,
        wanderHz: response.wander * rate,
        binHz: rate / length,
        amplitudePx: place.amplitudePx,
        energy: (mode.power * length) / rate,
        damping: response.damping && { ...response.damping, hzError: response.damping.cyclesError * rate },
        curve,
        course: scaledCourse(courseOf(mode.motion, mode.unit, record), factor),
      };
      const best = () => ({
        shape,
        place,
        piece,
        factor,
        doubts: mode.doubts,
        isUnexplained: isUnexplained || hasLostSwing,
        ramp: mode.ramp,
        isStandIn: mode.isStandIn,
        isCoded: mode.isCoded,
        path: pathOf(record, place.core),
        decay: response.decay && {
          startSeconds: timeOf(response.decay[0] + 0.5),
          endSeconds: timeOf(response.decay[1]),
        },
      });
      const track = same ?? {
        pieces: [],
        reference,
        best: best(),
        margin: 0,
        energy: 0,
        startSeconds: Infinity,
        endSeconds: 0,
      };
      if (!free.delete(track)) this.tracks.push(track);
      if (piece.energy > track.best.piece.energy) track.best = best();
      if (track.pieces.length === MOST_PIECES) {
        const weakest = Math.min(...track.pieces.map(({ energy }) => energy));
        track.pieces.splice(
          track.pieces.findIndex(({ energy }) => energy === weakest),
          1,
        );
      }
      track.pieces.push(piece);
      track.margin = Math.max(track.margin, mode.margin);
      track.energy += piece.energy;
      track.startSeconds = Math.min(track.startSeconds, timeOf(response.spans[0]?.[0] ?? 0));
      track.endSeconds = Math.max(track.endSeconds, timeOf(response.spans.at(-1)?.[1] ?? length - 1));
    }
    this.tracks = this.tracks.sort((a, b) => b.energy - a.energy).slice(0, 2 * MOST_MODES);
  }

  /**
   * In the order of their energy over the clip, but the clean ones first, and a fundamental before its harmonics.
   * `fps` is in playing time, and `readoutMs` in true time.
   */
  finish(fps: number, slowdown: number, readoutMs?: number): FoundMode[] {
    const found = this.tracks
      .filter(
        ({ pieces, margin }) => pieces.length > 1 || this.segments < MANY_SEGMENTS || margin > LONE_MARGIN,
      )
      .slice(0, MOST_MODES)
      .map((track) => {
        const { binHz, ...mode } = describe(track, fps, slowdown, readoutMs);
        const { movesAsOne, kind, wanderHz } = mode.summary;
        // A machine that fills the frame keeps time, and a hand does not.
        const isHand = movesAsOne && (kind !== 'steady' || wanderHz > KEEPS_TIME * binHz);
        const hasProducts = movesAsOne && !isHand && track.best.isCoded;
        const discount = this.parameters[hasProducts ? 'machineEnergy' : 'doubtedEnergy'];
        return { ...mode.summary, mode, binHz, isHand, rank: track.energy * (mode.isDoubted ? discount : 1) };
      })
      .sort((a, b) => a.hz - b.hz);
    const familyOf = (own: (typeof found)[number], bases = found) =>
      harmonicOf(own, bases, slowdown * fps, slowdown * own.binHz);
    // A hand wanders so far that anything is near a multiple of it.
    for (const own of found)
      for (const base of found.filter(({ isHand }) => !isHand))
        if (base.amplitudePx > this.parameters.fundamental * own.amplitudePx && familyOf(own, [base]))
          own.rank = Math.min(own.rank, base.rank);
    return found
      .sort((a, b) => b.rank - a.rank)
      .map((own) => {
        const family = familyOf(own);
        const harmonicOf = family && { mode: found.indexOf(family.base), order: family.order };
        return { ...own.mode, summary: { ...own.mode.summary, harmonicOf } };
      });
  }
}

function describe(
  track: Track,
  fps: number,
  slowdown: number,
  readoutMs?: number,
): FoundMode & { binHz: number } {
  const { best } = track;
  const pieces = track.pieces.filter(({ energy }) => energy > 0.01 * best.piece.energy);
  const curve = pieces
    .flatMap((piece) => piece.curve)
    .map(({ hz, amplitudePx }) => ({ hz: slowdown * hz, amplitudePx }));
  const energyOf = (kind: ModeKind) =>
    pieces.reduce((sum, piece) => sum + (piece.kind === kind ? piece.energy : 0), 0);
  const usual = pieces.reduce((a, b) => (energyOf(b.kind) > energyOf(a.kind) ? b : a)).kind;
  const kind = usual === 'steady' && isSweep(curve.map(({ hz }) => hz)) ? 'sweep' : usual;
  const alike = pieces.filter((piece) => kind === 'sweep' || piece.kind === kind);
  const average = (term: (piece: Piece) => number) =>
    mean(alike.map((piece) => piece.energy * term(piece))) / mean(alike.map(({ energy }) => energy));
  const top = alike.reduce((a, b) => (b.amplitudePx > a.amplitudePx ? b : a));
  const meanHz = average(({ hz }) => hz);
  const hz = kind === 'sweep' ? top.hz : meanHz;
  const { ramp, factor } = best;
  const doubts = [...new Set([...best.doubts, ...(best.isUnexplained ? (['unexplained'] as const) : [])])];
  const cycles = ramp && readoutMs ? unfold(ramp, hz / fps, (readoutMs / 1000) * fps * slowdown) : undefined;
  const peak = curve.findIndex(
    ({ amplitudePx }) => amplitudePx === Math.max(...curve.map((point) => point.amplitudePx)),
  );
  const fallsOn = (side: readonly SweepPoint[]) =>
    side.some(({ amplitudePx }) => RESONANCE * amplitudePx < top.amplitudePx);
  const [lowHz, highHz] = [Math.min, Math.max].map((end) => end(...curve.map((point) => point.hz)));
  const summary: ModeSummary = {
    kind,
    hz: slowdown * hz,
    amplitudePx:
      kind === 'sweep' || kind === 'decaying' ? top.amplitudePx : average(({ amplitudePx }) => amplitudePx),
    confidence: Math.min(confidenceOf(track.margin), ...doubts.map((doubt) => DOUBTFUL[doubt])),
    doubts,
    region: best.place.region,
    startSeconds: track.startSeconds / slowdown,
    endSeconds: track.endSeconds / slowdown,
    wanderHz: slowdown * Math.sqrt(average((piece) => piece.wanderHz ** 2 + (piece.hz - meanHz) ** 2)),
    movesAsOne: doubts.includes('camera'),
    ...(top.damping &&
      kind !== 'sweep' && {
        dampingRatio: average(({ damping }) => damping?.ratio ?? 0),
        dampingError: average(({ damping }) => damping?.error ?? 0) / Math.sqrt(alike.length),
        hzError: (slowdown * average(({ damping }) => damping?.hzError ?? 0)) / Math.sqrt(alike.length),
      }),
    ...(kind === 'sweep' && {
      lowHz,
      highHz,
      // A machine that starts or stops has no resonance at that speed.
      isResonance: fallsOn(curve.slice(2, peak)) && fallsOn(curve.slice(peak, -2)) && highHz > 1.3 * lowHz,
    }),
    ...(cycles && doubts.includes('alias') && { trueHz: slowdown * fps * cycles }),
  };
  return {
    summary,
    path: best.path,
    isStandIn: best.isStandIn,
    shape: best.shape,
    place: best.place,
    ramp,
    margin: track.margin,
    // An alias is a true movement, whose frequency alone is in doubt.
    isDoubted: best.doubts.some((doubt) => doubt !== 'alias'),
    binHz: best.piece.binHz,
    courses: track.pieces.map(({ course }) => scaledCourse(course, inverse(factor))),
    sweep: kind === 'sweep' ? curve : undefined,
    decay:
      kind === 'decaying' && best.decay
        ? { startSeconds: best.decay.startSeconds / slowdown, endSeconds: best.decay.endSeconds / slowdown }
        : undefined,
  };
}
