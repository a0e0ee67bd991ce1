// The page's handle on a PS3 Eye.
import type { ControlState, Controls, GainName, LockName } from '../../media/camera/controls.ts';
import { EYE_IDS, type EyeMode, isEye } from '../../media/camera/ps3-eye/modes.ts';
import { type Problem, toProblem } from '../../media/problem.ts';
import { WorkerClient } from '../calls.ts';
import workerUrl from './eye.worker.ts?worker&url';
import type { EyeNews, EyeService } from './messages.ts';

/** A camera that is still being set up finishes that first. */
const CLOSE_PATIENCE_MS = 3000;

export const hasWebUsb = (): boolean => 'usb' in navigator;

/** Prompts, unless a camera was allowed before. A worker cannot. */
export async function allowEye(): Promise<boolean> {
  const { usb } = navigator;
  if ((await usb.getDevices()).some(isEye)) return true;
  return usb.requestDevice({ filters: [EYE_IDS] }).then(Boolean, () => false);
}

export class Eye implements Controls {
  /** Gives the mosaics. */
  readonly port: MessagePort;
  private readonly worker: WorkerClient<EyeService, EyeNews>;
  private state: ControlState = { locks: {} };

  constructor(mode: EyeMode, onControls: () => void, onProblem: (problem: Problem) => void) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.worker = new WorkerClient(workerUrl, 'the PS3 Eye', (news) => {
      if ('problem' in news) return onProblem(news.problem);
      this.state = news.controls;
      onControls();
    });
    this.worker.call('start', mode, port2, navigator.userAgent).catch((error) => onProblem(toProblem(error)));
  }

  read = () => this.state;
  lock = (name: LockName, locked: boolean) => this.worker.call('lock', name, locked);
  setExposure = (ms: number) => this.worker.call('setExposure', ms);
  setGain = (name: GainName, gain: number) => this.worker.call('setGain', name, gain);

  async close(): Promise<void> {
    await Promise.race([
      this.worker.call('close').catch(() => {}),
      new Promise((resolve) => setTimeout(resolve, CLOSE_PATIENCE_MS)),
    ]);
    this.worker.close();
  }
}
