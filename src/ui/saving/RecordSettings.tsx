import { useCameraState } from '../../state/camera.ts';
import {
  CLASSIC_MODE,
  CLASSIC_RECORDING,
  DEFAULT_RECORDING,
  type RecordOptions,
  useSaving,
} from '../../state/saving.ts';
import { Select, Switch } from '../fields/choices.tsx';
import { NumberField } from '../fields/NumberInput.tsx';
import { CONTENT_NAMES, FORMAT_NAMES, PLAYBACK_RATES } from './choices.ts';

const RECIPES = { own: 'Your own', classic: 'Classic SlowMo.avi' };
const PLAYBACK = { auto: 'Slowed to 60 fps if faster', real: 'Real speed', rate: 'At a chosen rate' };

function chooseRecipe(recipe: keyof typeof RECIPES): void {
  useSaving.setState({ options: recipe === 'classic' ? CLASSIC_RECORDING : DEFAULT_RECORDING });
  useCameraState.setState({ recipeMode: recipe === 'classic' ? CLASSIC_MODE : undefined });
}

export function RecordSettings() {
  const options = useSaving((state) => state.options);
  const isBusy = useSaving(({ job }) => job !== undefined);
  const change = (changes: Partial<RecordOptions>) => {
    useSaving.setState({ options: { ...options, stem: undefined, ...changes } });
    if (!changes.stem) useCameraState.setState({ recipeMode: undefined });
  };
  const { content, format, monochrome, frames, playback, stem } = options;
  return (
    <fieldset className="stack" disabled={isBusy}>
      <Select label="Recipe" value={stem ? 'classic' : 'own'} options={RECIPES} onChange={chooseRecipe} />
      {stem && (
        <p className="note">
          3,750 frames of 320×240 at 187 fps, as MJPG that plays at 60 fps. A slower camera plays at its own
          rate.
        </p>
      )}
      <Select
        label="Pictures"
        value={content}
        options={CONTENT_NAMES}
        onChange={(next) => change({ content: next })}
      />
      <Select
        label="Format"
        value={format}
        options={FORMAT_NAMES}
        onChange={(next) => change({ format: next })}
      />
      <Switch
        label="Monochrome"
        checked={monochrome}
        onChange={(next) => change({ monochrome: next, stem })}
      />
      <NumberField
        label="Length"
        unit="frames"
        whole
        min={1}
        max={1e9}
        value={frames}
        placeholder="no limit"
        onChange={(next) => change({ frames: next })}
        onClear={() => change({ frames: undefined })}
      />
      <Select
        label="Playback"
        value={typeof playback === 'number' ? 'rate' : playback}
        options={PLAYBACK}
        onChange={(next) => change({ playback: next === 'rate' ? 30 : next })}
      />
      {typeof playback === 'number' && (
        <NumberField
          label="Playback rate"
          unit="fps"
          {...PLAYBACK_RATES}
          value={playback}
          onChange={(next) => change({ playback: next })}
        />
      )}
    </fieldset>
  );
}
