export type MeterKind = 'pulse' | 'breathing' | 'vibration';

export type Reading =
  | { state: 'measuring' }
  | { state: 'no-signal'; reason: string }
  | {
      state: 'ok';
      hz: number;
      /** From 0 to 1: how far the signal stands over the noise. Not a probability. */
      confidence: number;
      /** For vibration: zero to peak, along the direction that moves most. */
      amplitudePx?: number;
    };

/** The most frames of a file that are analyzed whole. */
export const WHOLE_FRAMES = 2700;

export const MEASURING: Reading = { state: 'measuring' };

export const TOO_SHORT = 'The video is too short to tell.';

export const noSignal = (reason: string): Reading => ({ state: 'no-signal', reason });

/** One half at the least ratio that is accepted, and nearer to 1 with each doubling. */
export const confidenceOf = (ratio: number, least: number): number =>
  1 - 0.5 * Math.sqrt(Math.min(1, least / ratio));
