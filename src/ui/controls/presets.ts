import type { PresetName } from '../../engine/settings/schema.ts';
import { DEMO_SIGNALS } from '../../media/demo/signals.ts';

export const EVERYDAY_PRESETS = { skin: 'Pulse', chest: 'Breathing', machine: 'Vibration' };

export const PRESET_NAMES: Record<PresetName, string> = {
  ...EVERYDAY_PRESETS,
  pulse: 'Pulse (color)',
  breathing: 'Breathing (phase)',
  vibration: 'Vibration (phase)',
  'lazy-eyes': 'Lazy Eyes (classic)',
  'live-evm': 'LiveEVM (classic)',
};

export const SHOT_ADVICE: Record<PresetName, string> = {
  skin: 'Face a window or a steady lamp. The blush starts once a pulse is found.',
  pulse: 'Face a window or a steady lamp, fill the frame, and hold still.',
  breathing: 'Frame the chest and shoulders. Patterned clothes show it best.',
  vibration: 'Keep the camera off the machine, and light its edges brightly.',
  chest: 'Frame the chest and shoulders, and rest the camera.',
  machine: 'Keep the camera off the machine, and light its edges brightly.',
  'lazy-eyes': 'Sit still in even light for twelve seconds, while the history fills.',
  'live-evm': 'Hold your face still and close, with the exposure locked.',
};

const { flush, chest, fan, plant } = DEMO_SIGNALS;

export const DEMO_ADVICE: Partial<Record<PresetName, string>> = {
  skin: `Watch the face: its color changes by ${100 * flush.amplitude}%, ${60 * flush.hz} times a minute.`,
  chest: `Watch the sweater: it rises ${chest.amplitude} px, ${60 * chest.hz} times a minute.`,
  machine: `Watch the fan: it shakes ${fan.amplitude} px at ${fan.hz} Hz. The plant trembles at ${plant.hz} Hz.`,
};
