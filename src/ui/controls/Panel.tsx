// The expert controls.

import { RotateCcw } from 'lucide-react';
import type { ReactNode } from 'react';
import { type FilterName, type MethodName, RANGES, usedBy } from '../../engine/settings/schema.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { resumeAuto } from '../../state/auto.ts';
import { leaveRecipe } from '../../state/camera.ts';
import { notify } from '../../state/notices.ts';
import { changeSettings, isPresetIntact, resetParams, useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { clearSetup, useSetup } from '../../state/setup.ts';
import type { Params } from '../../text/link.ts';
import { HELPER_LABELS } from '../../text/video-notes.ts';
import { Select, Switch } from '../fields/choices.tsx';
import { NumberField } from '../fields/NumberInput.tsx';
import { linear, logarithmic, SliderField } from '../fields/Slider.tsx';
import { useMirror } from '../picture/Stage.tsx';
import { RecordSettings } from '../saving/RecordSettings.tsx';
import { CameraSettings } from './CameraSettings.tsx';
import { PRESET_NAMES } from './presets.ts';

const METHODS: Record<MethodName, string> = {
  gaussian: 'Gaussian (color)',
  laplacian: 'Laplacian (detail)',
  motion: 'Linear motion',
  phase: 'Phase (motion)',
  warp: 'Warp (motion)',
  flush: 'Flush (pulse)',
};
const FILTERS: Record<FilterName, string> = {
  fft: 'FFT',
  'fft-ideal': 'FFT, ideal mask',
  butterworth: 'Butterworth',
};
const RESOLUTIONS = { full: 'Full', half: 'Half', quarter: 'Quarter' };
const HELPERS = [
  ['steadyLight', 'Ignore changes of light'],
  ['stabilize', HELPER_LABELS.stabilize],
  ['limit', HELPER_LABELS.limit],
] as const;
const SLIDERS = {
  levels: { label: 'Levels', scale: linear(0, RANGES.levels.max, 1) },
  history: {
    label: 'History',
    unit: 'frames',
    scale: logarithmic(RANGES.history.min, RANGES.history.max, Math.round, 0, 56),
  },
  chroma: { label: 'Color', scale: linear(0, 1, 0.05) },
  cutoff: { label: 'Cutoff', unit: 'px', scale: logarithmic(0, RANGES.cutoff.max, Math.round, 16, 60) },
};

/** Which sections the user has opened or closed. */
const opened = new Map<string, boolean>();

function Section({ title, open, children }: { title: string; open?: boolean; children: ReactNode }) {
  return (
    <details
      open={opened.get(title) ?? open}
      onToggle={({ currentTarget }) => opened.set(title, currentTarget.open)}
    >
      <summary>{title}</summary>
      <div className="stack">{children}</div>
    </details>
  );
}

function reset(): void {
  resetParams();
  leaveRecipe();
  clearSetup();
  resumeAuto();
}

export function Panel() {
  const params = useParams();
  const { settings } = params;
  const kind = useSession(({ source }) => source?.kind);
  const readoutMs = useSetup((setup) => setup.readoutMs);
  const autoHalvings = useSession((session) => session.autoHalvings);
  const isHeld = useSession(({ heldHalvings }) => heldHalvings !== undefined);
  const isMeasuring = useAnalysis((state) => state.enabled);
  const isFile = useSession(({ video }) => Boolean(video));
  const mirror = useMirror();
  const slider = (key: keyof typeof SLIDERS, disabled = !usedBy(settings.method, key)) => (
    <SliderField
      {...SLIDERS[key]}
      {...RANGES[key]}
      disabled={disabled}
      value={settings[key]}
      onChange={(value) => changeSettings({ [key]: value })}
    />
  );
  const chooseResolution = (resolution: Params['resolution']) => {
    useParams.setState({ resolution });
    useSession.setState({ autoHalvings: 0 });
    notify('load', undefined);
  };
  const names = Object.keys(RESOLUTIONS) as Params['resolution'][];
  return (
    <section className="card panel" aria-label="Expert controls">
      <Section title="Magnification" open>
        <Select
          label="Start from"
          value={isPresetIntact(params) ? params.preset : 'own'}
          options={[
            ...Object.entries(PRESET_NAMES),
            ...(isPresetIntact(params) ? [] : [['own', 'Your own settings'] as const]),
          ]}
          onChange={(preset) => changeSettings({ preset: preset as Params['preset'] })}
        />
        <Select
          label="Filter type"
          value={settings.method}
          options={METHODS}
          onChange={(method) => changeSettings({ method })}
        />
        {slider('levels')}
        {slider('cutoff')}
        {slider('chroma')}
        <Select
          label="Temporal filter"
          value={settings.filter}
          options={FILTERS}
          disabled={!usedBy(settings.method, 'filter')}
          onChange={(filter) => changeSettings({ filter })}
        />
        {slider('history', settings.filter === 'butterworth' && settings.unit === 'hz')}
      </Section>
      <Section title="Scene and picture" open>
        {HELPERS.map(([key, label]) => (
          <Switch
            key={key}
            label={label}
            checked={settings[key] || !usedBy(settings.method, key)}
            disabled={!usedBy(settings.method, key)}
            onChange={(on) => changeSettings({ [key]: on })}
          />
        ))}
        <Switch
          label="Only what each beat moves"
          checked={Boolean(settings.followPulse)}
          disabled={!isFile || !usedBy(settings.method, 'followPulse')}
          onChange={(on) => changeSettings({ followPulse: on })}
        />
        <Switch label="Mirror" checked={mirror} onChange={(on) => changeSettings({ mirror: on })} />
        <Select
          label="Resolution"
          value={names[Math.max(autoHalvings, names.indexOf(params.resolution))]}
          options={RESOLUTIONS}
          disabled={isHeld}
          onChange={chooseResolution}
        />
      </Section>
      {kind === 'camera' && (
        <Section title="Camera" open>
          <CameraSettings />
        </Section>
      )}
      {kind !== 'file' && (
        <Section title="Recording">
          <RecordSettings />
        </Section>
      )}
      <Section title="Measuring">
        <Switch
          label="Meters and plots"
          checked={isMeasuring}
          onChange={(enabled) => useAnalysis.setState({ enabled })}
        />
        <NumberField
          label="Shutter readout"
          unit="ms"
          min={0.001}
          max={1000}
          value={readoutMs}
          placeholder="unknown"
          onChange={(ms) => useSetup.setState({ readoutMs: ms })}
          onClear={() => useSetup.setState({ readoutMs: undefined })}
        />
        <p className="note">
          The time that a rolling shutter takes from its first row to its last. With it, an alias gets its
          true frequency.
        </p>
      </Section>
      <div className="row">
        <button type="button" onClick={reset}>
          <RotateCcw size={15} aria-hidden /> Reset
        </button>
      </div>
    </section>
  );
}
