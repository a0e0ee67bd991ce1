import { type PresetName, RANGES } from '../../engine/settings/schema.ts';
import { resumeAuto } from '../../state/auto.ts';
import { changeSettings, useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { Segments } from '../fields/choices.tsx';
import { logarithmic, SliderField } from '../fields/Slider.tsx';
import { useShortcuts } from '../shell/useShortcuts.ts';
import { BandControl } from './BandControl.tsx';
import { DEMO_ADVICE, EVERYDAY_PRESETS, SHOT_ADVICE } from './presets.ts';

const AMPLIFICATION = logarithmic(RANGES.amplification.min, RANGES.amplification.max, Math.round, 15, 72);

const choosePreset = (preset: PresetName) => changeSettings({ preset });

/** Tuning by hand. While Auto is on, it shows what Auto has set. */
export function Tuning() {
  const preset = useParams((params) => params.preset);
  const isLooking = useParams(({ auto }) => auto === 'looking');
  const amplification = useParams(({ settings }) => settings.amplification);
  const isDemo = useSession(({ source }) => source?.kind === 'demo');
  useShortcuts({
    a: () => resumeAuto(),
    0: () => resumeAuto(),
    1: () => choosePreset('skin'),
    2: () => choosePreset('chest'),
    3: () => choosePreset('machine'),
  });
  return (
    <section className="card tuning" aria-label="Tuning">
      <div className="presets">
        <Segments
          label="Preset"
          value={isLooking ? ('' as PresetName) : preset}
          options={Object.entries(EVERYDAY_PRESETS) as [PresetName, string][]}
          onChange={choosePreset}
        />
        <p className="note">
          {isLooking
            ? 'To tune by hand, start from one of these.'
            : (isDemo && DEMO_ADVICE[preset]) || SHOT_ADVICE[preset]}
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
