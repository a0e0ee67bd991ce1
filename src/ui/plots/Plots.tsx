import { useAnalysis } from '../../state/analysis.ts';
import { useSetup } from '../../state/setup.ts';
import { chooseUnits, useUnits } from '../../state/tools.ts';
import { AMPLITUDE_UNITS, FREQUENCY_UNITS } from '../../text/units.ts';
import { Select, Switch } from '../fields/choices.tsx';
import { RatePlot } from './RatePlot.tsx';
import { Decay, Sweep } from './Response.tsx';
import { Spectrogram } from './Spectrogram.tsx';
import { Spectrum } from './Spectrum.tsx';
import { useModeInBand, useTrace } from './trace.ts';
import { Waveform } from './Waveform.tsx';

const [FEWEST_FOR_SPECTRUM, FEWEST_FOR_SPECTROGRAM] = [32, 128];
const FIRST_AXES = { x1: 0.1, y1: 0.6, x2: 0.3, y2: 0.6 };

function UnitsRow() {
  const { frequency, amplitude } = useUnits();
  const { markers, axes, isYUp = false } = useSetup();
  const hasMarkers = markers.length > 0;
  return (
    <div className="hint units">
      <p className="note">{!hasMarkers && 'Click any part of the picture to plot its own movement.'}</p>
      {(hasMarkers || axes) && (
        <>
          <Switch
            label="Origin and axes"
            checked={axes !== undefined}
            onChange={(on) => useSetup.setState({ axes: on ? FIRST_AXES : undefined })}
          />
          <Switch label="y upward" checked={isYUp} onChange={(on) => useSetup.setState({ isYUp: on })} />
        </>
      )}
      <Select
        label="Frequency as"
        value={frequency}
        options={FREQUENCY_UNITS}
        onChange={(next) => chooseUnits({ frequency: next })}
      />
      <Select
        label="Amplitude as"
        value={amplitude}
        options={AMPLITUDE_UNITS}
        onChange={(next) => chooseUnits({ amplitude: next })}
      />
    </div>
  );
}

export default function Plots() {
  const trace = useTrace();
  const measured = useAnalysis((state) => state.measured);
  const index = Math.max(0, useModeInBand());
  if (!trace || !measured) return null;
  const { analysis } = measured;
  const isMovement = trace.unit === 'px';
  const isOfThing = isMovement && trace.name !== measured.breathing?.name;
  const mode = isOfThing ? analysis.movement?.modes[index] : undefined;
  const hasSpectrum = !trace.marker || (trace.marker.isWhole && trace.seconds.length >= FEWEST_FOR_SPECTRUM);
  return (
    <div className="card plots">
      <Waveform trace={trace} />
      {hasSpectrum && <Spectrum trace={trace} />}
      {isOfThing && hasSpectrum && !trace.isLive && trace.seconds.length >= FEWEST_FOR_SPECTROGRAM && (
        <Spectrogram trace={trace} />
      )}
      {mode?.decay && <Decay measured={measured} index={index} />}
      {mode?.sweep && <Sweep mode={mode} />}
      {!isOfThing && <RatePlot analysis={analysis} kind="pulse" />}
      {!isOfThing && analysis.hasPerson && <RatePlot analysis={analysis} kind="breathing" />}
      {isOfThing && <UnitsRow />}
    </div>
  );
}
