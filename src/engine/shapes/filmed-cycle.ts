// One cycle of a swing that is too large to draw by bending a still picture, from the clip's own frames.
import { angle, type Phasor, size } from '../signal/tone.ts';

const PHASES = 24;
/** A frame gives way to a later one at its phase only if the swing is this much larger there, so that most are of one cycle. */
const LARGER = 1.3;

const phaseOf = (turn: Phasor): number => (PHASES * angle(turn)) / (2 * Math.PI);

export class FilmedCycle {
  private readonly kept = new Map<number, { frame: Uint8Array<ArrayBuffer>; swing: number }>();

  /** `turn` is what the mode's shape is multiplied by in this frame. */
  offer(frame: Uint8Array, turn: Phasor): void {
    const phase = (Math.round(phaseOf(turn)) + PHASES) % PHASES;
    const swing = size(turn);
    if (swing > LARGER * (this.kept.get(phase)?.swing ?? 0))
      this.kept.set(phase, { frame: frame.slice(), swing });
  }

  /** The frame nearest in phase. */
  frameAt(turn: Phasor): Uint8Array<ArrayBuffer> | undefined {
    const nearness = (phase: number) => Math.cos((2 * Math.PI * (phase - phaseOf(turn))) / PHASES);
    return [...this.kept].sort(([a], [b]) => nearness(b) - nearness(a))[0]?.[1].frame;
  }
}
