// The analysis of a whole clip's movement: a function of its record's segments alone, which it takes one at a time.
import { MOST_MODES } from '../modal-analysis/finding.ts';
import { PARAMETERS } from '../modal-analysis/parameters.ts';
import type { Segment } from '../record/record.ts';
import { type BreathOptions, type Counted, countBreaths, WINDOWS } from './breathing.ts';
import { MovementAnalysis } from './movement.ts';

/** An hour of windows. */
const MOST_BREATH_WINDOWS = 720;

/** A segment, with what was known of the person when it ended. It is plain data, which `structuredClone` copies. */
export interface ClipSegment extends Segment, BreathOptions {
  /** People were looked for, so breaths are counted all through. */
  readonly hasPeople: boolean;
}

export class ClipAnalysis {
  private readonly movement: MovementAnalysis;
  private breaths: Counted[] = [];
  private sway: Counted | undefined;

  constructor(parameters = PARAMETERS) {
    this.movement = new MovementAnalysis(MOST_MODES, parameters);
  }

  add(segment: ClipSegment): void {
    const { band, isOnly, slowdown, hasPeople } = segment;
    const record = band === 'fast' ? this.movement.addFast(segment.record, isOnly) : segment.record;
    if (band === 'slow') this.movement.addSlow(record);
    // The slow record holds breaths as well, and more of them at a time.
    if (band !== (isOnly ? 'fast' : 'slow')) return;
    const rate = slowdown * record.rate;
    const hop = Math.round(WINDOWS.short * rate);
    const firstEnd = record.length - hop * Math.floor((record.length - WINDOWS.least * rate) / hop);
    for (let end = firstEnd; end <= record.length; end += hop) {
      const seconds = (record.startSeconds + (end - hop / 2) / record.rate) / slowdown;
      const knownSeconds = this.breaths.at(-1)?.endSeconds ?? -Infinity;
      if (seconds <= knownSeconds || (!hasPeople && end < record.length)) continue;
      const { breaths, sway } = countBreaths(record, end, segment);
      if (breaths && breaths.endSeconds > knownSeconds + 1 / breaths.hz)
        this.breaths = [...this.breaths.slice(1 - MOST_BREATH_WINDOWS), breaths];
      if (isOnly && end === record.length) this.sway = sway;
    }
  }

  /** `fps` is in playing time. */
  finish(fps: number, slowdown: number, readoutMs?: number) {
    return {
      movement: this.movement.finish(fps, slowdown, readoutMs),
      breaths: this.breaths,
      sway: this.sway,
    };
  }
}
