import type { LockName } from '../../media/camera/controls.ts';
import { describeMode, formatMode, parseMode } from '../../media/camera/modes.ts';
import { adjustCamera, useCameraState } from '../../state/camera.ts';
import { useParams } from '../../state/params.ts';
import { Select, Switch } from '../fields/choices.tsx';
import { NumberField } from '../fields/NumberInput.tsx';
import { CameraPicker } from './CameraPicker.tsx';

export function CameraSettings() {
  const { modes, controls, recipeMode } = useCameraState();
  const chosen = useParams((params) => params.camera);
  const mode = recipeMode ?? chosen;
  const options = new Map(
    [...modes, ...(mode ? [mode] : [])].map((each) => [formatMode(each), describeMode(each)]),
  );
  const locks = Object.entries(controls?.locks ?? {}) as [LockName, boolean][];
  const choose = (text: string) => {
    useParams.setState({ camera: parseMode(text) });
    useCameraState.setState({ recipeMode: undefined });
  };
  return (
    <>
      <CameraPicker />
      <Select
        label="Mode"
        value={mode ? formatMode(mode) : ''}
        options={[['', 'Default'], ...options]}
        onChange={choose}
      />
      {locks.map(([name, isLocked]) => (
        <Switch
          key={name}
          label={`Lock ${name}`}
          checked={isLocked}
          onChange={(locked) => adjustCamera((camera) => camera.lock(name, locked))}
        />
      ))}
      {controls?.exposureMs && (
        <NumberField
          label="Exposure time"
          unit="ms"
          {...controls.exposureMs}
          onChange={(ms) => adjustCamera((camera) => camera.setExposure(ms))}
        />
      )}
      {locks.length === 0 && (
        <p className="note">This camera offers the browser no exposure or focus controls.</p>
      )}
    </>
  );
}
