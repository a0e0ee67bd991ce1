import { Bridge } from '../../media/bridge.ts';
import { spawn } from '../../media/spawn.ts';
import type { MeterCommand, MeterReport } from './messages.ts';
import workerUrl from './meter.worker.ts?worker&url';

/** A file's segments take seconds to analyze. */
const SILENT_SECONDS = { live: 8, file: 40 };

export type Meters = Bridge<MeterCommand, MeterReport>;

export const startMeterWorker = (
  kind: keyof typeof SILENT_SECONDS,
  message: (report: MeterReport) => void,
  failure: (cause: string) => void,
): Meters =>
  new Bridge(spawn(workerUrl, 'meters'), { message, failure, patience: () => SILENT_SECONDS[kind] });
