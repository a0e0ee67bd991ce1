import type { PresetName } from '../../engine/settings/schema.ts';
import { RANGES } from '../../engine/settings/schema.ts';
import {
  autoTune,
  choosePreset,
  setFollow,
  type Tuning as TuningState,
  useAnalysis,
} from '../../state/analysis.ts';
import { resumeAuto } from '../../state/auto.ts';
import { changeSettings, useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { formatHz } from '../../text/format.ts';
import { Segments, Switch } from '../fields/choices.tsx';
import { logarithmic, SliderField } from '../fields/Slider.tsx';
import { useShortcuts } from '../shell/useShortcuts.ts';
import { BandControl } from './BandControl.tsx';
import { DEMO_ADVICE, EVERYDAY_PRESETS, SHOT_ADVICE } from './presets.ts';

const AMPLIFICATION = logarithmic(RANGES.amplification.min, RANGES.amplification.max, Math.round, 15, 72);
const SIGNAL_NAMES = {
  pulse: 'a pulse',
  breathing: 'a slow movement',
  vibration: 'a vibration',
  light: 'a flicker',
};

function describe(tuning: TuningState): string {
  if (tuning.state === 'waiting') return 'Looking for a signal…';
  if (tuning.state === 'none') return 'No steady signal stands out from the noise, so nothing was changed.';
  return `Tuned to ${SIGNAL_NAMES[tuning.signal.kind]} at ${formatHz(tuning.signal.hz)}.`;
}

export function Tuning() {
  const preset = useParams((params) => params.preset);
  const auto = useParams((params) => params.auto);
  const amplification = useParams(({ settings }) => settings.amplification);
  const tuning = useAnalysis((state) => state.tuning);
  const follow = useAnalysis((state) => state.follow);
  const isDemo = useSession(({ source }) => source?.kind === 'demo');
  useShortcuts({
    a: autoTune,
    0: resumeAuto,
    1: () => choosePreset('skin'),
    2: () => choosePreset('chest'),
    3: () => choosePreset('machine'),
  });
  return (
    <section className="card tuning" aria-label="Tuning">
      <div className="presets">
        <div className="row">
          <Segments
            label="Preset"
            value={auto === 'looking' ? ('' as PresetName) : preset}
            options={Object.entries(EVERYDAY_PRESETS) as [PresetName, string][]}
            onChange={choosePreset}
          />
          <button
            type="button"
            title="Tune to the chosen kind of signal once, and stay in control"
            onClick={autoTune}
          >
            Auto-tune
          </button>
          <Switch label="Follow" checked={follow} onChange={setFollow} />
        </div>
        <p className="note" role="status">
          {tuning ? describe(tuning) : (isDemo && DEMO_ADVICE[preset]) || SHOT_ADVICE[preset]}
        </p>
      </div>
      <BandControl />
      <SliderField
        label="Amplification"
        unit="×"
        {...RANGES.amplification}
        scale={AMPLIFICATION}
        value={amplification}
        onChange={(value) => changeSettings({ amplification: value })}
      />
    </section>
  );
}
