// The map that lies over the picture.
import { useMemo } from 'react';
import type { Analysis } from '../../engine/auto/analysis.ts';
import { brightnessMap, frequencyMap, type MapCell, phaseMap } from '../../engine/modal-analysis/maps.ts';
import { showsMotion } from '../../engine/settings/schema.ts';
import { useFindings } from '../../state/analysis.ts';
import { useParams } from '../../state/params.ts';
import { useTools } from '../../state/tools.ts';
import { useModeInBand } from '../plots/trace.ts';

export const phaseColor = (radians: number): string => `hsl(${35 + (180 * radians) / Math.PI} 100% 58%)`;

interface PictureMap {
  readonly cells: readonly MapCell[];
  colorOf(value: number): string;
  /** Of a phase map. */
  readonly hz?: number;
  /** Of a frequency map, slowest first. */
  readonly key?: readonly { readonly hz: number; readonly color: string }[];
}

/** From blue for the slowest to red for the fastest, in even steps so that close frequencies stay apart. */
function byFrequency({ movement, grid }: Analysis): PictureMap {
  const modes = movement?.modes ?? [];
  const cells = grid ? frequencyMap(modes, grid) : [];
  const used = [...new Set(cells.map(({ value }) => value))].sort(
    (a, b) => modes[a].summary.hz - modes[b].summary.hz,
  );
  const colorOf = (mode: number) =>
    `hsl(${used.length > 1 ? 250 * (1 - used.indexOf(mode) / (used.length - 1)) : 35} 100% 58%)`;
  return { cells, colorOf, key: used.map((mode) => ({ hz: modes[mode].summary.hz, color: colorOf(mode) })) };
}

export function useMap(): PictureMap | undefined {
  const kind = useTools((tools) => tools.map);
  const analysis = useFindings();
  const isMotion = useParams(({ settings }) => showsMotion(settings));
  const index = useModeInBand();
  return useMemo(() => {
    if (!kind || !analysis) return undefined;
    if (kind === 'frequency') return byFrequency(analysis);
    const { light, movement } = analysis;
    const mode = movement?.modes[index];
    if (!isMotion) return { cells: brightnessMap(light?.tones ?? []), colorOf: phaseColor, hz: light?.hz };
    return { cells: mode ? phaseMap(mode) : [], colorOf: phaseColor, hz: mode?.summary.hz };
  }, [kind, analysis, isMotion, index]);
}
