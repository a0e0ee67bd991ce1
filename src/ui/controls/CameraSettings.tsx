import type { GainName, LockName } from '../../media/camera/controls.ts';
import { describeMode, formatMode, parseMode } from '../../media/camera/modes.ts';
import { adjustCamera, setMonochrome, useCameraState } from '../../state/camera.ts';
import { useParams } from '../../state/params.ts';
import { Select, Switch } from '../fields/choices.tsx';
import { NumberField } from '../fields/NumberInput.tsx';
import { ProblemNote } from '../shell/ProblemNote.tsx';
import { CameraPicker } from './CameraPicker.tsx';

const GAINS: Record<GainName, string> = { gain: 'Sensor gain', red: 'Red gain', blue: 'Blue gain' };

export function CameraSettings() {
  const { modes, controls, recipeMode, isEye, isMonochrome } = useCameraState();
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
      {Object.entries(controls?.gains ?? {}).map(([name, range]) => (
        <NumberField
          key={name}
          label={GAINS[name as GainName]}
          unit="×"
          {...range}
          onChange={(gain) => adjustCamera((camera) => camera.setGain?.(name as GainName, gain))}
        />
      ))}
      <ProblemNote place="camera" />
      {isEye && (
        <>
          <Switch label="Monochrome picture" checked={isMonochrome} onChange={setMonochrome} />
          <p className="note">
            Exposure and white balance settle in the first seconds, and then lock. This driver was tried only
            against a simulator.
          </p>
        </>
      )}
      {locks.length === 0 && !isEye && (
        <p className="note">This camera offers the browser no exposure or focus controls.</p>
      )}
    </>
  );
}
