// What the page and the meter worker say to each other.

import type { Signal } from '../../engine/auto/tuning.ts';
import type { Region } from '../../engine/image/frame.ts';
import type { Rate } from '../../engine/meters/pulse.ts';
import type { MeterKind, Reading } from '../../engine/meters/reading.ts';
import type { Band } from '../../engine/signal/band.ts';
import type { Spectrum } from '../../engine/signal/spectrum.ts';
import type { Phasor } from '../../engine/signal/tone.ts';
import type { TimeRange } from '../../media/files/video-file.ts';

/** What is measured. A change starts the measuring anew. */
export interface Subject {
  readonly regions: readonly Region[];
  readonly captureFps?: number | null;
  /** A short file, to be read whole in place of the live frames. */
  readonly whole?: { readonly file: File; readonly range: TimeRange };
}

/** What is plotted. */
export interface Focus {
  readonly motion: boolean;
  readonly band: Band;
  readonly map: boolean;
}

export type MeterCommand =
  | { type: 'frames'; port: MessagePort }
  | { type: 'subject'; subject: Subject }
  | { type: 'focus'; focus: Focus };

/** With neither part, it only says that the worker lives. `progress` is the share of a whole file that has been read. */
export interface MeterReport {
  readonly analysis?: Analysis;
  readonly progress?: number;
}

/** The signal behind the plots. */
export interface Trace {
  readonly name: string;
  readonly unit: 'px' | '%';
  readonly rate: number;
  /** One wave for a color; x and y for a movement. */
  readonly waves: readonly Float64Array[];
  /** The frequency that the waves were picked for. */
  readonly waveHz?: number;
  /** The samples at which the heart beat. */
  readonly beats?: readonly number[];
  readonly spectrum: Spectrum;
  readonly peaksHz: readonly number[];
}

export interface RegionView {
  readonly region: Region;
  /** Undefined for a drawn region that shows no vibration. */
  readonly tone?: {
    readonly hz: number;
    readonly x: Phasor;
    readonly y: Phasor;
    readonly amplitudePx: number;
  };
  /** Degrees ahead of the first region, where both move at one frequency. */
  readonly phase?: number;
  readonly trace?: Trace;
}

export interface MapCell extends Region {
  /** From 0 to 1, of the strongest cell. */
  readonly strength: number;
  readonly phase: number;
}

export interface SignalMap {
  /** Undefined when nothing in the band stands out. */
  readonly hz?: number;
  /** The strongest cell's amplitude. */
  readonly top: number;
  readonly unit: Trace['unit'];
  readonly cells: readonly MapCell[];
}

export interface Analysis {
  readonly readings: Record<MeterKind, Reading>;
  readonly signals: readonly Signal[];
  readonly fitting: readonly MeterKind[];
  /** The followed one first. */
  readonly faces: readonly Region[];
  readonly skin: readonly Region[];
  readonly pulseRates: readonly Rate[];
  readonly movingRegions: readonly RegionView[];
  readonly trace?: Trace;
  readonly map?: SignalMap;
  readonly isWhole: boolean;
}
