// The modes that the rhythms point to and the spectra missed.
import { type MotionRecord, sliceOf } from '../record/record.ts';
import { findOscillations } from './oscillations.ts';
import type { Parameters } from './parameters.ts';
import { findRhythms } from './rhythm.ts';
import { detectionsOf } from './scan.ts';
import { type Footage, placeModes, type SegmentMode, suspectsAt } from './segment-modes.ts';
import { isFlaky, TileSpectra } from './tile-spectra.ts';
import { followCentroid, followShimmer } from './untracked.ts';

/** Rhythms within this share of a frequency are that one. */
const SAME = 0.08;
const MOST_RHYTHMS = 2;
/** The ratio of two peaks' margins that is past chance. */
const CLEARER = 10;

const isAt = (cycles: number, { response }: SegmentMode) =>
  Math.abs(response.cycles - cycles) < SAME * cycles + 2 * response.wander;

/** `found` with a mode for each rhythm: from the tracks over its span, or else from a stand-in for them. */
export function withRhythmModes(
  spectra: TileSpectra,
  found: readonly SegmentMode[],
  footage: Footage,
  parameters: Parameters,
): SegmentMode[] {
  const { tiles: places, frame } = spectra.record.grid;
  const cellPx = (places[0].width * frame.width) / 2;
  let modes = [...found];
  const rhythms = findRhythms(spectra, parameters).filter(
    ({ cycles, isInCells }, at, all) =>
      !all
        .slice(0, at)
        .some((other) => other.isInCells === isInCells && Math.abs(cycles / other.cycles - 1) < SAME),
  );
  // The tracks know a movement better, so theirs go first.
  for (const rhythm of rhythms
    .slice(0, MOST_RHYTHMS)
    .sort((a, b) => Number(a.isInCells) - Number(b.isInCells))) {
    const { span, cycles, isInCells, tiles } = rhythm;
    const part = sliceOf(spectra.record, ...span);
    const from = (record: MotionRecord | undefined) => {
      const own = record && new TileSpectra(record);
      return (
        own && placeModes(own, findOscillations(own, detectionsOf(own, rhythm), 1), footage, parameters).at(0)
      );
    };
    const known = modes.find((each) => isAt(cycles, each));
    // A sweep may be this rhythm, run together with the push that started it. The clearer reading stands.
    const own = isInCells || (known && known.response.kind !== 'sweep') ? undefined : from(part);
    let mode = own && own.margin > CLEARER * (known?.margin ?? 0) ? own : known;
    const lost = tiles.filter((tile) => !spectra.tiles[tile] || isFlaky(spectra.tiles[tile]));
    if (isInCells && 2 * lost.length > tiles.length) {
      const swing = from(followCentroid(part, rhythm));
      const trackedPx = mode && !mode.doubts.includes('unexplained') ? mode.place.amplitudePx : 0;
      if (swing && swing.place.amplitudePx > Math.max(cellPx, 2 * trackedPx))
        mode = { ...swing, isStandIn: true };
    }
    if (isInCells && !mode) {
      const shimmer = from(followShimmer(part, rhythm));
      if (shimmer && suspectsAt(shimmer.response, footage).length === 0) {
        // Tracks that hold most of the shimmer explain it, and know its direction.
        const tracked = from(part);
        mode =
          tracked && 2 * tracked.place.amplitudePx > shimmer.place.amplitudePx && isAt(cycles, tracked)
            ? tracked
            : { ...shimmer, isStandIn: true, doubts: ['unexplained'] };
      }
    }
    if (mode && mode !== known) modes = [mode, ...modes.filter((each) => each !== known)];
  }
  return modes;
}
