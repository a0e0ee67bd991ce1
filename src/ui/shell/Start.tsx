import { Camera, FolderOpen, Lock, Sparkles, TriangleAlert, Usb } from 'lucide-react';
import { hasWebUsb } from '../../pipeline/ps3-eye/eye.ts';
import { connectEye, useCameraState } from '../../state/camera.ts';
import { startDemo } from '../../state/session.ts';
import { CameraPicker } from '../controls/CameraPicker.tsx';
import { KeptVideos } from '../saving/KeptVideos.tsx';

/** A wave that grows from nothing to plain sight. */
const WAVE = Array.from({ length: 361 }, (_, step) => {
  const gain = 1 + 51 / (1 + Math.exp((190 - step) / 22));
  return `${2 * step},${(60 - gain * Math.sin(step / 4.8)).toFixed(1)}`;
}).join(' ');

export function Start({ onCamera, onOpen }: { onCamera(): void; onOpen(): void }) {
  const hasChoice = useCameraState(({ devices }) => devices.length > 1);
  return (
    <div className="start">
      <svg className="start-wave" viewBox="0 0 720 120" aria-hidden>
        <polyline points={WAVE} />
      </svg>
      <h2>See what is too small for&nbsp;the&nbsp;eye</h2>
      <p className="lead">
        A face flushes with its pulse. A chest rises. A machine shakes. Eulerscope magnifies tiny changes in
        video, live, and measures them.
      </p>
      <div className="start-actions">
        <button type="button" className="primary" onClick={onCamera}>
          <Camera size={18} aria-hidden /> Start camera
        </button>
        <button type="button" onClick={onOpen}>
          <FolderOpen size={18} aria-hidden /> Open video
        </button>
        <button type="button" onClick={startDemo}>
          <Sparkles size={18} aria-hidden /> Try the demo
        </button>
      </div>
      {hasWebUsb() && (
        <button type="button" className="quiet start-eye" onClick={connectEye}>
          <Usb size={15} aria-hidden /> Connect a PS3 Eye
        </button>
      )}
      {hasChoice && <CameraPicker />}
      <ul className="small-print">
        <li>
          <Lock size={15} aria-hidden /> No video leaves this device.
        </li>
        <li>
          <TriangleAlert size={15} aria-hidden /> The magnified picture can flash. Take care if flashing light
          affects you.
        </li>
        <li>
          On a phone, a fingertip laid over the back camera gives a pulse too. Hold it toward a bright lamp.
        </li>
        <li>Pulse and breathing readings are not medical measurements.</li>
      </ul>
      <KeptVideos />
    </div>
  );
}
