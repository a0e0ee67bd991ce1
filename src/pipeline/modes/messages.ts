// What the page and the mode worker say to each other.
import type { Analysis } from '../../engine/auto/analysis.ts';
import type { Size } from '../../engine/image/frame.ts';
import type { ModeFindings } from '../../engine/shapes/mode.ts';
import type { ClipReport } from '../../text/report/clip.ts';
import type { Units } from '../../text/units.ts';
import type { Subject } from '../meters/messages.ts';
import type { LoopFormat, SavedLoop } from '../saving/loop.ts';

/** Modes with their dense shapes, all in the source's pixels. */
export interface ShapedModes extends ModeFindings {
  readonly size: Size;
  readonly seconds: number;
  /** For each mode, whether its loop is the clip's own frames, which take no gain. */
  readonly isFilmed: readonly boolean[];
}

export interface ModeLook {
  readonly mode: number;
  readonly gain: number;
  readonly overlay: 'none' | 'arrows' | 'map';
}

export interface ModeService {
  /** Starts to keep the last seconds of the frames that come through the port. */
  listen(port: MessagePort): void;
  /** The shapes for a file's analysis. With neither, of every mode in the last seconds of the live frames. */
  findShapes(subject: Subject, analysis?: Analysis): Promise<ShapedModes>;
  /** `turn` is the share of a cycle. */
  draw(look: ModeLook, turn: number): ImageBitmap;
  report(report: ClipReport): string;
  loop(look: ModeLook, format: LoopFormat, units: Units): Promise<SavedLoop>;
}

export interface ModeNews {
  readonly progress: number;
}
