// The analysis of one segment: a pure function of its record and of the parameters.
import type { MotionRecord } from '../record/record.ts';
import { withoutRepeats } from '../record/repeats.ts';
import { findFlicker, findKeyframeInterval, isCompressed } from './artifacts.ts';
import type { Artifact } from './finding.ts';
import { findOscillations } from './oscillations.ts';
import { PARAMETERS, type Parameters } from './parameters.ts';
import { withRhythmModes } from './rhythm-modes.ts';
import { scanBlocks } from './scan.ts';
import { type Footage, placeModes, type SegmentMode } from './segment-modes.ts';
import { TileSpectra } from './tile-spectra.ts';
import { findTransient } from './transient.ts';
import { unexplainedRatio } from './unexplained.ts';

/** So many of the strongest modes are taken out before a jolt or a sag is looked for. */
const MOST_TAKEN_OUT = 4;

function footageOf(stored: MotionRecord, record: MotionRecord, isDecimated: boolean): Footage {
  const interval = findKeyframeInterval(stored.frameDifference);
  return {
    flicker: findFlicker(record),
    keyframeInterval: interval && (interval * record.rate) / stored.rate,
    repeatCycles: stored.rate / record.rate - 1,
    isCoded: interval !== undefined || isCompressed(stored.frameDifference),
    isDecimated,
  };
}

/** Strongest first. */
function modesOf(
  spectra: TileSpectra,
  footage: Footage,
  most: number,
  parameters: Parameters,
): SegmentMode[] {
  if (spectra.tiles.length === 0) return [];
  const oscillations = findOscillations(spectra, scanBlocks(spectra, parameters.falseAlarm), most);
  const found = placeModes(spectra, oscillations, footage, parameters);
  const modes = withRhythmModes(spectra, found, footage, parameters);
  const largest = Math.max(
    ...modes.map(({ place, doubts }) => (doubts.includes('unexplained') ? 0 : place.amplitudePx)),
  );
  return modes
    .filter(({ place }) => place.amplitudePx > parameters.faintest * largest)
    .sort((a, b) => b.power - a.power);
}

/** Frequencies are in playing time. */
export function analyzeSegment(stored: MotionRecord, most: number, parameters = PARAMETERS) {
  const record = withoutRepeats(stored) ?? stored;
  const spectra = new TileSpectra(record);
  const footage = footageOf(stored, record, false);
  const modes = modesOf(spectra, footage, most, parameters);
  const { flicker, keyframeInterval, repeatCycles } = footage;
  const rhythms = {
    flicker: flicker?.cycles,
    keyframes: keyframeInterval && 1 / keyframeInterval,
    repeats: repeatCycles,
  };
  const isUnexplained = modes.length > 0 && unexplainedRatio(record, modes) > parameters.unexplained;
  const whole = modes.filter((mode) => mode.record === record).slice(0, MOST_TAKEN_OUT);
  return {
    spectra,
    modes,
    isUnexplained,
    transient: findTransient(
      spectra,
      whole.map(({ response }) => response),
      parameters,
    ),
    flicker: flicker && { hz: record.rate * flicker.cycles, amplitude: flicker.amplitude },
    artifacts: Object.entries(rhythms).flatMap(([cause, cycles]) =>
      cycles ? ({ cause, hz: record.rate * cycles } as Artifact) : [],
    ),
  };
}

/** Of the decimated record. */
export const findSlowModes = (record: MotionRecord, most: number, parameters = PARAMETERS): SegmentMode[] =>
  modesOf(new TileSpectra(record), footageOf(record, record, true), most, parameters);
