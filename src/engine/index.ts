export { createMagnifier, type Magnifier, type MagnifierOptions } from './magnifier.ts';
export type { SettingsInput as Settings } from './settings.ts';
