// The tools that lie over the picture, and the units that readings are given in.
import { useMemo } from 'react';
import { create } from 'zustand';
import type { Line } from '../pipeline/capture/slice.ts';
import { mmPerPxOf, PLAIN_UNITS, type Units } from '../text/units.ts';
import { command, screen, useSession } from './session.ts';
import { useSetup } from './setup.ts';
import { loadStored, store } from './storage.ts';

interface Tools {
  readonly slice: Line | null;
  /** The scale holds whether or not its line shows. */
  readonly showsRuler: boolean;
  /** The line that was switched on last. A drag draws it anew for as long as it shows. */
  readonly armed: 'slice' | 'ruler' | undefined;
  readonly map: 'frequency' | 'phase' | undefined;
  /** The name of the place that is plotted. Undefined: the one that the effect shows. */
  readonly plotted: string | undefined;
}

const CLEARED = { slice: null, showsRuler: false, armed: undefined, map: undefined, plotted: undefined };

export const useTools = create<Tools>(() => CLEARED);

useSession.subscribe(({ source }, before) => before.source && !source && useTools.setState(CLEARED));

export function setSlice(line: Line | null): void {
  useTools.setState({ slice: line });
  screen.clearSlice();
  command({ type: 'slice', line });
}

const useChosenUnits = create<Units>(() => loadStored().units ?? PLAIN_UNITS);

export const chosenUnits = (): Units => useChosenUnits.getState();

export function chooseUnits(changes: Partial<Units>): void {
  useChosenUnits.setState(changes);
  store({ units: useChosenUnits.getState() });
}

export function useUnits(): Units {
  const chosen = useChosenUnits();
  const setup = useSetup();
  const mmPerPx = useSession(({ video, stats }) => {
    const size = video ?? stats?.size;
    return size && mmPerPxOf(setup, size);
  });
  return useMemo(() => ({ ...chosen, mmPerPx }), [chosen, mmPerPx]);
}
