export { type FindModesOptions, findModes, type ModeAnalysis } from './find-modes.ts';
export { createMagnifier, type Magnifier, type MagnifierOptions } from './magnifier.ts';
export { createMeter, type Meter, type MeterOptions } from './meter.ts';
export type { Reading } from './meters/reading.ts';
export type { Mode } from './modes/mode.ts';
export type { SettingsInput as Settings } from './settings/schema.ts';
