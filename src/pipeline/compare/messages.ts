// What the page and the comparing worker say to each other.
import type { Analysis } from '../../engine/auto/analysis.ts';
import type { Marker } from '../../engine/tracking/marker.ts';
import type { ComparisonSummary } from '../../text/comparison.ts';
import type { FileSetup } from '../../text/setup.ts';
import type { Units } from '../../text/units.ts';
import type { FileClip, Subject } from '../meters/messages.ts';
import type { LoopFormat, SavedLoop } from '../saving/loop.ts';

export interface ComparedClip extends FileClip {
  /** As the user gave it. */
  readonly captureFps?: number | null;
  readonly analysis?: Analysis;
}

export interface PairLook {
  readonly pair: number;
  readonly gain: number;
}

export interface CompareService {
  compare(
    clips: readonly [ComparedClip, ComparedClip],
    options: Pick<Subject, 'regions' | 'readoutMs'> & { readonly markers: readonly Marker[] },
  ): Promise<ComparisonSummary>;
  /** `turn` is the share of a cycle. */
  draw(look: PairLook, units: Units, turn: number): ImageBitmap;
  loop(look: PairLook, units: Units, format: LoopFormat): Promise<SavedLoop>;
  report(setup: FileSetup, units: Units): string;
}

export interface CompareNews {
  readonly progress: number;
}
