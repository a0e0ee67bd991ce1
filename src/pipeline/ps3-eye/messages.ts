// What the page and the PS3 Eye's worker say to each other.
import type { ControlState, GainName, LockName } from '../../media/camera/controls.ts';
import type { EyeMode } from '../../media/camera/ps3-eye/modes.ts';
import type { Problem } from '../../media/problem.ts';

export interface EyeService {
  /** The mosaics go to `port`. */
  start(mode: EyeMode, port: MessagePort, userAgent: string): unknown;
  lock(name: LockName, locked: boolean): unknown;
  setExposure(ms: number): unknown;
  setGain(name: GainName, gain: number): unknown;
  close(): unknown;
}

export type EyeNews = { controls: ControlState } | { problem: Problem };
