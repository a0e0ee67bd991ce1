// How far each pair of modes moves before and after, from the tracks of the same boxes in both clips.
import type { Region } from '../image/frame.ts';
import type { ModeSummary } from '../modal-analysis/finding.ts';
import { bandAmplitude } from '../modal-analysis/kinematics.ts';
import { MOST_LOST } from '../modal-analysis/marker-movement.ts';
import { resampleEvenly, type Trajectory } from '../modal-analysis/trajectory.ts';
import { quantile } from '../signal/statistics.ts';
import { boundsOf } from '../tracking/tile-grid.ts';
import type { Analysis } from './analysis.ts';
import { modesOf, type Pairing } from './pairing.ts';

/** Beyond its noise, an amplitude differs between two codings of one scene by about this share: in several boxes, in one or two, and at its own strongest place. */
const OTHER_ERROR = { inBoxes: 0.03, inFew: 0.12, strongest: 0.2 };
/** A codec adds to a faint movement, or takes from it, about this much. */
const CODEC_PX = 0.002;
/** Standard errors that an amplitude must reach to be more than noise, and a change to count. */
const [CLEAR, SIGNIFICANT_CHANGE] = [4, 2];
/** A mode's band reaches this share of its frequency, and so many times its wander or its damping, to each side. */
const BAND = { share: 0.01, times: 2.5 };

/** Zero to peak, in pixels of the first clip, with one standard error. */
export interface Amplitude {
  readonly px: number;
  readonly errorPx: number;
}

/** A box's movement along the mode's direction, in true time and in its clip's own pixels. */
interface Wave {
  readonly seconds: Float64Array;
  readonly px: Float64Array;
}

/** One clip's part in a pair. */
export interface Side {
  /** Undefined where the clip's list lacks it. */
  readonly index: number | undefined;
  readonly mode: ModeSummary | undefined;
  readonly amplitude: Amplitude | undefined;
  /** Of the box whose change is the median. */
  readonly wave?: Wave;
}

export interface Pair extends Pick<Pairing, 'fitsHz' | 'isOutOfView'> {
  readonly sides: readonly Side[];
  /** The first clip's mode, or else the second one's. */
  readonly mode: ModeSummary;
  /** Where they were measured, in fractions of the first clip's frame. Undefined: each at its own strongest place. */
  readonly region: Region | undefined;
  /** After over before, with one standard error. Undefined unless both stand out from the noise. */
  readonly ratio: { readonly value: number; readonly error: number } | undefined;
  readonly exceedsError: boolean | undefined;
}

export const isClear = (amplitude: Amplitude | undefined): amplitude is Amplitude =>
  amplitude !== undefined && amplitude.px > CLEAR * amplitude.errorPx;

export const largerOf = ({ sides, mode }: Pair): number =>
  Math.max(...sides.map(({ amplitude }) => amplitude?.px ?? 0)) || mode.amplitudePx;

/** Along one direction, since an edge's track is mostly noise along the edge. An unknown axis counts as still. */
function waveOf({ seconds, x, y }: Trajectory, direction: number): Wave {
  const [cos, sin] = [Math.cos(direction), Math.sin(direction)];
  return {
    seconds,
    px: x.map((own, at) =>
      Number.isNaN(own) && Number.isNaN(y[at]) ? own : cos * (own || 0) + sin * (y[at] || 0),
    ),
  };
}

/** Undefined with too many gaps. Its band stops halfway to any other mode. */
function amplitudeOf(
  { seconds, px }: Wave,
  hz: number,
  reachHz: number,
  others: readonly ModeSummary[],
): Amplitude | undefined {
  if (px.filter(Number.isNaN).length > MOST_LOST * px.length) return undefined;
  const { rate, waves } = resampleEvenly(seconds, [px]);
  const room = Math.min(...others.map((other) => Math.abs(other.hz - hz) / 2));
  return 2 * hz <= rate ? bandAmplitude(waves, hz / rate, Math.min(reachHz, room) / rate) : undefined;
}

/** `tracks` holds each box's track in each clip. `zoom` is the second clip's pixels to one of the first. */
export function measurePair(
  { indexes, fitsHz, lead, boxes, directions, isOutOfView }: Pairing,
  analyses: readonly Analysis[],
  tracks: readonly (readonly Trajectory[])[],
  zoom: number,
): Pair {
  const lists = analyses.map((own) => modesOf(own).map(({ summary }) => summary));
  const modes: (ModeSummary | undefined)[] = lists.map((list, at) => list[indexes[at] ?? -1]);
  const found = modes.filter((mode) => mode !== undefined);
  const reachHz = Math.max(
    ...found.map(({ hz, wanderHz, dampingRatio = 0, lowHz = hz, highHz = hz }) =>
      Math.max(BAND.share * hz, BAND.times * Math.max(wanderHz, dampingRatio * hz), highHz - hz, hz - lowHz),
    ),
  );
  // A ring-down has the same energy however long the film goes on.
  const stretch = found.every(({ kind }) => kind === 'decaying')
    ? Math.sqrt(analyses[1].seconds / analyses[0].seconds)
    : 1;
  const inFirst = ({ px, errorPx }: Amplitude, at: number, factor = 1) => ({
    px: px * (at ? factor / zoom : 1),
    errorPx: errorPx * (at ? factor / zoom : 1),
  });
  const measured = tracks
    .map((both) => both.map((track, at) => waveOf(track, directions[at])))
    .flatMap((both) => {
      const [a, b] = both.map((track, at) =>
        amplitudeOf(
          track,
          (modes[at] ?? found[0]).hz,
          reachHz,
          lists[at].filter((other) => other !== modes[at]),
        ),
      );
      return a && b ? { both, amplitudes: [a, inFirst(b, 1, stretch)] } : [];
    })
    .filter(({ amplitudes }) => isClear(amplitudes[lead]))
    .map((own) => ({ ...own, share: own.amplitudes[1 - lead].px / own.amplitudes[lead].px }))
    .sort((a, b) => a.share - b.share);

  let amplitudes = modes.map(
    (mode, at) =>
      mode && inFirst({ px: mode.amplitudePx, errorPx: OTHER_ERROR.strongest * mode.amplitudePx }, at),
  );
  const middle = measured.at(measured.length >> 1);
  if (middle) {
    const median = (of: (own: (typeof measured)[number]) => number) => quantile(measured.map(of), 0.5);
    const px = median(({ amplitudes: own }) => own[lead].px);
    const inBox = [0, 1].map((at) => (at === lead ? px : px * middle.share));
    // A box also holds what moves less, so it gives the change, and the lists give the size.
    const undiluted = Math.min(
      ...amplitudes.map((listed, at) => (listed ? listed.px / inBox[at] : Infinity)),
    );
    // The boxes lie side by side and share their errors, so their scatter counts in full.
    const scatter = 1.48 * median(({ share }) => Math.abs(share - middle.share));
    amplitudes = inBox.map((own, at) => {
      const noise = px * median((each) => each.amplitudes[at].errorPx / each.amplitudes[lead].px);
      const errorPx = Math.hypot(
        noise,
        OTHER_ERROR[measured.length > 2 ? 'inBoxes' : 'inFew'] * own,
        CODEC_PX,
        at === lead ? 0 : scatter * px,
      );
      return { px: undiluted * own, errorPx: undiluted * errorPx };
    });
  }
  const [a, b] = isOutOfView || (boxes.length > 0 && !middle) ? [] : amplitudes;
  return {
    sides: modes.map((mode, at) => ({
      index: indexes[at],
      mode,
      amplitude: amplitudes[at],
      wave: middle?.both[at],
    })),
    mode: found[0],
    fitsHz,
    isOutOfView,
    region: middle && boundsOf(boxes.map(([own]) => own)),
    ratio:
      isClear(a) && isClear(b)
        ? { value: b.px / a.px, error: (b.px / a.px) * Math.hypot(a.errorPx / a.px, b.errorPx / b.px) }
        : undefined,
    exceedsError: a && b && Math.abs(b.px - a.px) > SIGNIFICANT_CHANGE * Math.hypot(a.errorPx, b.errorPx),
  };
}
