// The waveform and spectrum for the plots, and the map.

import { brightnessWave } from '../../engine/auto/signals.ts';
import type { Analyzer } from '../../engine/meters/analyzer.ts';
import type { MotionSpectra } from '../../engine/meters/motion-spectra.ts';
import { findMovingRegions } from '../../engine/meters/moving-regions.ts';
import { displacement } from '../../engine/movement/grid.ts';
import type { Series } from '../../engine/signal/series.ts';
import { Transform } from '../../engine/signal/spectrum.ts';
import { detrend, mean, mix } from '../../engine/signal/statistics.ts';
import { angle, longAxis, orbitRadius, size, toneFitter } from '../../engine/signal/tone.ts';
import type { Focus, SignalMap, Trace } from './messages.ts';

const MOST_PEAKS = 4;
const EVERYTHING = { low: 0, high: Infinity };
/** A band that ends under this is plotted from the long, slow buffer. */
const SLOW_HZ = 1.5;
const FAINTEST_ON_MAP = 0.15;

export function motionTrace(
  name: string,
  series: Series,
  waves: Float64Array[],
  hz: number | undefined,
): Trace {
  const transform = new Transform(series);
  return {
    name,
    unit: 'px',
    rate: series.rate,
    waves: waves.map((wave) => detrend(wave, hz ? (4 * series.rate) / hz : series.length)),
    waveHz: hz,
    spectrum: transform.spectrum(mix(waves.map((wave) => [1, transform.power(wave)]))),
    peaksHz: hz ? [hz] : [],
  };
}

/** Undefined when the focus is on color, and the color buffer is fast enough for the band. */
function motionInFocus({ findings }: Analyzer, { motion, band }: Focus): MotionSpectra | undefined {
  if (!motion && band.low < 0.45 * (findings.color()?.rate ?? Infinity)) return undefined;
  return band.high <= SLOW_HZ ? findings.slow() : findings.fast();
}

export function traceOf(analyzer: Analyzer, focus: Focus, flickerHz: number | undefined): Trace | undefined {
  const { grid, findings } = analyzer;
  const spectra = motionInFocus(analyzer, focus);
  if (spectra) {
    const peaks = spectra.peaks(EVERYTHING);
    const peak = peaks.find(({ hz }) => hz >= focus.band.low && hz <= focus.band.high) ?? peaks[0];
    const moving = peak && findMovingRegions(spectra, peak)[0];
    const waves = moving ? [moving.x, moving.y] : displacement(grid, spectra.series, spectra.whole.members);
    const peaksHz = peaks
      .filter(({ power }) => power > 0.01 * peaks[0].power)
      .slice(0, MOST_PEAKS)
      .map(({ hz }) => hz);
    return {
      ...motionTrace('Movement', spectra.series, waves, peak?.hz),
      spectrum: spectra.spectrum,
      peaksHz,
    };
  }
  const series = findings.color();
  if (!series || focus.motion) return undefined;
  const { reading, wave: pulse } = analyzer.pulse;
  const skin = flickerHz ? undefined : pulse;
  const rate = skin?.rate ?? series.rate;
  const wave = (skin?.values ?? detrend(brightnessWave(grid, series), 3 * rate)).map((share) => 100 * share);
  const transform = new Transform({ length: wave.length, rate }, Infinity, 3);
  const hz = reading.state === 'ok' ? reading.hz : flickerHz;
  return {
    name: skin ? 'Skin color' : 'Brightness',
    unit: '%',
    rate,
    waves: [wave],
    waveHz: hz,
    beats: skin?.beats,
    spectrum: transform.spectrum(transform.power(wave)),
    peaksHz: hz ? [hz] : [],
  };
}

/** Each cell's amplitude and phase at the strongest peak in the band. */
export function mapOf(analyzer: Analyzer, focus: Focus, colorPeaksHz: readonly number[]): SignalMap {
  const { grid, findings } = analyzer;
  const spectra = motionInFocus(analyzer, focus);
  const series = spectra?.series ?? findings.color();
  const unit = spectra ? 'px' : '%';
  const peak = spectra?.peaks(focus.band)[0];
  const hz = spectra
    ? peak?.hz
    : colorPeaksHz.find((each) => each >= focus.band.low && each <= focus.band.high);
  if (!series || !hz) return { top: 0, unit, cells: [] };

  const toneOf = toneFitter(series, hz);
  const tones = grid.cells.map((_, cell) => {
    if (!spectra || !peak) {
      const luma = series.read(3 * cell);
      const tone = toneOf(luma);
      return { amplitude: (100 * size(tone)) / Math.max(16, mean(luma)), tone };
    }
    const [x, y] = displacement(grid, series, [cell]).map(toneOf);
    // A blank cell's displacement is noise, however large.
    const isClear = spectra.cells[cell].power[peak.bin] > 6 * spectra.floor(spectra.cells[cell], peak.bin);
    return { amplitude: isClear ? orbitRadius(x, y) : 0, tone: longAxis(x, y).tone };
  });
  const strongest = tones.reduce((a, b) => (b.amplitude > a.amplitude ? b : a));
  const cells = tones
    .map(({ amplitude, tone }, cell) => ({
      ...grid.cells[cell],
      strength: amplitude / strongest.amplitude,
      phase: angle(tone) - angle(strongest.tone),
    }))
    .filter(({ strength }) => strength > FAINTEST_ON_MAP);
  return { hz, top: strongest.amplitude, unit, cells };
}
