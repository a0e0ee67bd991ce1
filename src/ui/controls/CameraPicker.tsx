import { restartCamera, useCameraState } from '../../state/camera.ts';
import { Select } from '../fields/choices.tsx';

export function CameraPicker() {
  const { devices, deviceId } = useCameraState();
  const options = devices.map((device, at) => [device.deviceId, device.label || `Camera ${at + 1}`] as const);
  const choose = (chosen: string) => {
    useCameraState.setState({ deviceId: chosen });
    restartCamera();
  };
  return (
    <Select
      label="Camera"
      value={deviceId ?? ''}
      options={deviceId ? options : [['', 'Default'], ...options]}
      onChange={choose}
    />
  );
}
