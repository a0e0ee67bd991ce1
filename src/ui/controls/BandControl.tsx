import { useState } from 'react';
import { bandInBins, bandInHz } from '../../engine/signal/band.ts';
import { trueFps } from '../../state/analysis.ts';
import { changeSettings, useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { digits } from '../../text/format.ts';
import { Select } from '../fields/choices.tsx';
import { NumberInput } from '../fields/NumberInput.tsx';
import { linear, logarithmic, Slider } from '../fields/Slider.tsx';

const UNITS = { hz: 'Hz', minute: 'per minute', bin: 'FFT bins' };
const LOWEST_HZ = 0.05;
const HIGHEST_TYPED = 1e7;

const rounded = (value: number) => Number(value.toPrecision(3));

export function BandControl() {
  const settings = useParams((params) => params.settings);
  const fps = useSession(trueFps);
  const [perMinute, setPerMinute] = useState(false);
  const [wasPushed, setPushed] = useState(false);
  const unit = settings.unit === 'bin' ? 'bin' : perMinute ? 'minute' : 'hz';
  const factor = unit === 'minute' ? 60 : 1;
  const top = rounded((unit === 'bin' ? settings.history : fps) / 2);
  const [low, high] = [settings.low, settings.high].map((end) => Math.min(end, top));
  const describe = (value: number) => `${digits(value * factor, 4)} ${UNITS[unit]}`;

  function type(end: 'low' | 'high', typed: number): void {
    const value = typed / factor;
    const band =
      end === 'low'
        ? { low: value, high: Math.max(value, settings.high) }
        : { low: Math.min(value, settings.low), high: value };
    setPushed(band.low === band.high && settings.low !== settings.high);
    changeSettings(band);
  }

  function chooseUnit(next: keyof typeof UNITS): void {
    setPerMinute(next === 'minute');
    if ((next === 'bin') === (unit === 'bin')) return;
    const band = next === 'bin' ? bandInBins(settings, fps) : bandInHz(settings, fps);
    const round = next === 'bin' ? Math.round : rounded;
    changeSettings({ unit: next === 'bin' ? 'bin' : 'hz', low: round(band.low), high: round(band.high) });
  }

  return (
    <div className="slider-field band">
      <div className="field">
        <span aria-hidden>Band</span>
        <NumberInput
          label="Band low"
          value={low * factor}
          min={0}
          max={HIGHEST_TYPED}
          onChange={(value) => type('low', value)}
        />
        <span aria-hidden>to</span>
        <NumberInput
          label="Band high"
          value={high * factor}
          min={0}
          max={HIGHEST_TYPED}
          onChange={(value) => type('high', value)}
        />
        <Select bare label="Band unit" value={unit} options={UNITS} onChange={chooseUnit} />
      </div>
      <Slider
        labels={['Band low', 'Band high']}
        values={[low, high]}
        scale={
          unit === 'bin'
            ? linear(0, top, 1)
            : logarithmic(Math.min(LOWEST_HZ, top / 100), top, rounded, 0, 160)
        }
        describe={describe}
        onChange={([from, to]) => changeSettings({ low: from, high: to })}
      />
      <p className="note" role="status">
        {settings.high > 1.01 * top && `Capped at ${describe(top)}, which is half the frame rate (Nyquist).`}
        {wasPushed &&
          settings.low === settings.high &&
          ' The low end cannot pass the high end, so both moved.'}
      </p>
    </div>
  );
}
