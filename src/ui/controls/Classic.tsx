// The controls of the first Eulerian magnifiers: a pyramid, an amp level, and the FFT bins that pass.
import { lazy, Suspense } from 'react';
import { PRESETS } from '../../engine/settings/presets.ts';
import { RANGES, type Settings } from '../../engine/settings/schema.ts';
import { type Band, bandInBins } from '../../engine/signal/band.ts';
import { trueFps } from '../../state/analysis.ts';
import { changeSettings, useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { formatHz } from '../../text/format.ts';
import { Segments } from '../fields/choices.tsx';
import { linear, SliderField } from '../fields/Slider.tsx';

const LiveSpectrum = lazy(() =>
  import('../plots/Spectrum.tsx').then(({ LiveSpectrum }) => ({ default: LiveSpectrum })),
);

const PYRAMIDS = { gaussian: 'Gaussian', laplacian: 'Laplacian' };
/** Amplification for each amp level and frame of history, as in LiveEVM. */
const PER_LEVEL = 0.125;

const isClassic = ({ method }: Settings) => Object.hasOwn(PYRAMIDS, method);

/** The settings that the controls stand at. From another method they start at LiveEVM's, on the band that is set. */
function classicSettings(settings: Settings, fps: number): Settings {
  const base = isClassic(settings) ? settings : PRESETS['live-evm'];
  const { low, high } = bandInBins({ ...settings, history: base.history }, fps);
  return {
    ...base,
    filter: base.filter === 'butterworth' ? 'fft-ideal' : base.filter,
    unit: 'bin',
    low: Math.round(low),
    high: Math.round(high),
  };
}

export function Classic() {
  const settings = useParams((params) => params.settings);
  const fps = useSession(trueFps);
  const classic = classicSettings(settings, fps);
  const { history, low, high } = classic;
  const change = (changes: Partial<Settings>) =>
    changeSettings({ ...(!isClassic(settings) && { preset: 'live-evm' }), ...classic, ...changes });
  const binHz = fps / history;
  const mostLevel = Math.min(
    RANGES.ampLevel.max,
    Math.floor(RANGES.amplification.max / (PER_LEVEL * history)),
  );
  const bin = (label: string, value: number, band: (bin: number) => Band) => (
    <SliderField
      label={label}
      unit={formatHz(value * binHz)}
      whole
      min={0}
      max={history >> 1}
      scale={linear(0, history >> 1, 1)}
      value={value}
      onChange={(next) => change(band(next))}
    />
  );
  return (
    <section className="card panel classic" aria-label="Classic controls">
      <div className="heading">
        <b>Classic</b>
        <Segments
          label="Pyramid"
          value={settings.method as keyof typeof PYRAMIDS}
          options={PYRAMIDS}
          onChange={(method) => change({ method })}
        />
      </div>
      <SliderField
        label="Amp level"
        unit={`×${Number(classic.amplification.toFixed(1))}`}
        min={0}
        max={mostLevel}
        scale={linear(0, mostLevel, 0.5)}
        value={Math.max(0, classic.amplification / (PER_LEVEL * history))}
        onChange={(level) => change({ amplification: level * PER_LEVEL * history })}
      />
      {bin('Low bin', low, (next) => ({ low: next, high: Math.max(next, high) }))}
      {bin('High bin', high, (next) => ({ low: Math.min(next, low), high: next }))}
      <Suspense>
        <LiveSpectrum
          onBand={(band) =>
            change({ low: Math.round(band.low / binHz), high: Math.round(band.high / binHz) })
          }
        />
      </Suspense>
      <p className="note">
        {isClassic(settings)
          ? `The FFT runs over ${history} frames, so a bin is ${formatHz(binHz)} wide. Gaussian shows color, and Laplacian shows edges.`
          : 'Touch any of these to switch to the classic method. Auto switches back.'}
      </p>
    </section>
  );
}
