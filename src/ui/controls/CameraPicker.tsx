import { hasWebUsb } from '../../pipeline/ps3-eye/eye.ts';
import { chooseCamera, connectEye, useCameraState } from '../../state/camera.ts';
import { useSession } from '../../state/session.ts';
import { Select } from '../fields/choices.tsx';

const EYE = 'ps3-eye';

export function CameraPicker() {
  const { devices, deviceId, isEye } = useCameraState();
  const isRunning = useSession(({ source }) => source !== undefined);
  const options = devices.map((device, at) => [device.deviceId, device.label || `Camera ${at + 1}`] as const);
  if (!deviceId) options.unshift(['', 'Default']);
  // The start screen has a button for it.
  if (isRunning && hasWebUsb()) options.push([EYE, isEye ? 'PS3 Eye over USB' : 'Connect a PS3 Eye']);
  return (
    <Select
      label="Camera"
      value={isRunning && isEye ? EYE : (deviceId ?? '')}
      options={options}
      onChange={(chosen) => (chosen === EYE ? connectEye() : chooseCamera(chosen))}
    />
  );
}
