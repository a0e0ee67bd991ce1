import type { Workspace } from '../../image/workspace.ts';
import type { FilterName } from '../../settings/schema.ts';
import { ButterworthBank } from './butterworth.ts';
import type { FilterBank } from './filter.ts';
import { SlidingBank } from './sliding.ts';
import { flatWeights, idealWeights } from './weights.ts';

export const FILTERS: Record<FilterName, (space: Workspace, history: number) => FilterBank> = {
  fft: (space, history) => new SlidingBank(space, history, flatWeights),
  'fft-ideal': (space, history) => new SlidingBank(space, history, idealWeights),
  butterworth: (space, history) => new ButterworthBank(space, history),
};
