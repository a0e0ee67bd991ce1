import { Periodogram, TAPERS } from './periodogram.ts';

export interface Spectrogram {
  /** The power of each window, earliest first. */
  readonly columns: readonly Float64Array[];
  /** Samples from one window to the next. */
  readonly hop: number;
  readonly periodogram: Periodogram;
}

/** The short-time Fourier transform of a signal's differences, with Hann windows that overlap by three quarters. */
export function spectrogramOf(differences: Float64Array | Float32Array, window: number): Spectrogram {
  const periodogram = new Periodogram(window, TAPERS.hann, 2);
  const hop = Math.max(1, window >> 2);
  const columns = Array.from({ length: 1 + Math.floor((differences.length - window) / hop) }, (_, column) =>
    periodogram.power(differences.subarray(column * hop, column * hop + window)),
  );
  return { columns, hop, periodogram };
}
