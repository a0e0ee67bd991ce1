import type { PresetName, Settings } from './schema.ts';

export const DEFAULT_PRESET: PresetName = 'pulse';

const everyday = {
  unit: 'hz',
  history: 256,
  cutoff: 0,
  steadyLight: true,
  stabilize: true,
  limit: true,
} as const;
const warping = { ...everyday, method: 'warp', filter: 'butterworth', levels: 5, chroma: 1 } as const;
const classic = {
  filter: 'fft-ideal',
  cutoff: 0,
  steadyLight: false,
  stabilize: false,
  limit: false,
} as const;

export const PRESETS: Record<PresetName, Settings> = {
  pulse: {
    ...everyday,
    method: 'gaussian',
    levels: 5,
    filter: 'fft',
    low: 0.8,
    high: 2,
    amplification: 60,
    chroma: 1,
  },
  breathing: {
    ...everyday,
    method: 'phase',
    levels: 5,
    filter: 'butterworth',
    low: 0.15,
    high: 1,
    amplification: 15,
    chroma: 0,
    cutoff: 8,
  },
  vibration: {
    ...everyday,
    method: 'phase',
    levels: 4,
    filter: 'butterworth',
    low: 3,
    high: 100,
    amplification: 20,
    chroma: 0,
  },
  skin: { ...warping, method: 'flush', low: 0.65, high: 3.3, amplification: 80 },
  chest: { ...warping, low: 0.15, high: 1.2, amplification: 40 },
  machine: { ...warping, low: 3, high: 200, amplification: 60 },
  'lazy-eyes': {
    ...classic,
    method: 'laplacian',
    levels: 2,
    history: 360,
    unit: 'hz',
    low: 5 / 6,
    high: 1,
    amplification: 32,
    chroma: 0,
  },
  // LiveEVM's level 4: 0.125 × 4 × 64.
  'live-evm': {
    ...classic,
    method: 'gaussian',
    levels: 4,
    history: 64,
    unit: 'bin',
    low: 2,
    high: 3,
    amplification: 32,
    chroma: 1,
  },
};
