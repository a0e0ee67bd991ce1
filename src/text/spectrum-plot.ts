// The whole picture's spectrum, of one clip or of two, on a logarithmic scale where a weak mode shows beside a strong one.
import type { Spectrum } from '../engine/signal/periodogram.ts';
import type { Plot } from './plot.ts';
import { lengthUnit, type Units } from './units.ts';

const DECADES = 3.5;
/** The axis ends at so many times the fastest frequency that was found. */
const REACH = 1.6;
/** Drift, under this share of the slowest frequency, would dwarf the rest. */
const DRIFT = 0.3;

/** The peaks are numbered from 1. */
export function spectrumPlot(
  spectra: readonly (readonly [name: string, Spectrum])[],
  peaksHz: readonly number[],
  units: Units,
): Plot {
  const scale = units.mmPerPx ?? 1;
  const nyquist = Math.max(
    ...spectra.map(([, { binHz, amplitudes }]) => binHz * (amplitudes.length - 1)),
    1e-6,
  );
  const topHz =
    peaksHz.length > 0
      ? Math.min(nyquist, Math.max(REACH * Math.max(...peaksHz), 5 * Math.min(...peaksHz)))
      : nyquist;
  const lines = spectra.map(([name, { binHz, amplitudes }]) => {
    const bins = [...amplitudes.keys()].filter(
      (bin) => bin > 1 && bin * binHz >= DRIFT * Math.min(topHz / 10, ...peaksHz) && bin * binHz <= topHz,
    );
    return { name, x: bins.map((bin) => bin * binHz), y: bins.map((bin) => scale * amplitudes[bin]) };
  });
  const highest = (from: number, to: number) =>
    lines.reduce(
      (most, { x, y }) =>
        y.reduce((own, value, at) => (x[at] >= from && x[at] <= to ? Math.max(own, value) : own), most),
      1e-9,
    );
  const labels: { x: number; text: string }[] = [];
  for (const [at, hz] of peaksHz.entries()) {
    const near = labels.find(({ x }) => Math.abs(x - hz) < topHz / 50);
    if (near) near.text += `, ${at + 1}`;
    else labels.push({ x: hz, text: String(at + 1) });
  }
  const top = 3 * highest(0, topHz);
  return {
    title: 'Spectrum of the whole picture',
    xLabel: 'Frequency (Hz)',
    yLabel: `Mean amplitude (${lengthUnit(units)} peak)`,
    xRange: [0, topHz],
    yRange: [top / 10 ** DECADES, top],
    isLogarithmic: true,
    lines,
    labels: labels.map((label) => ({ ...label, y: highest(label.x - topHz / 100, label.x + topHz / 100) })),
  };
}
