// A list of modes in words and as a table, for the page, the CSV and the report alike.
import type { Artifact, Mode } from '../engine/modes/mode.ts';
import type { ModeList } from '../pipeline/modes/messages.ts';
import { useModes } from '../state/modes.ts';
import { digits, formatHz } from './format.ts';

const CAUSES: Record<Artifact['cause'], string> = {
  flicker: 'lamp flicker',
  keyframes: 'the codec’s keyframe rhythm',
};

export function remarksOn({ modes }: ModeList, index: number): string {
  const { harmonicOf, movesAsOne, wanderHz, hz }: Mode = modes[index];
  const { second } = useModes.getState();
  const fits = second?.fits.filter(({ first }) => first === index).map((fit) => formatHz(fit.hz));
  return [
    harmonicOf && `${harmonicOf.order} × ${formatHz(modes[harmonicOf.mode].hz)}`,
    movesAsOne && 'all moves as one: the camera, perhaps',
    wanderHz > 0.003 * hz && `wanders by ${digits(wanderHz, 1)} Hz`,
    fits && (fits.length > 0 ? `both clips fit ${fits.join(' or ')}` : 'not in the second clip'),
  ]
    .filter(Boolean)
    .join('; ');
}

export function describeArtifacts({ artifacts }: ModeList): string {
  const parts = Object.entries(CAUSES).flatMap(([cause, name]) => {
    const own = artifacts.filter((artifact) => artifact.cause === cause).slice(0, 3);
    return own.length > 0 ? `${name} at ${own.map(({ hz }) => formatHz(hz)).join(', ')}` : [];
  });
  return parts.length > 0 ? `Left out, as no movement: ${parts.join('; ')}.` : '';
}

/** The header comes first. */
export function modeTable(list: ModeList, mmPerPx: number | undefined): string[][] {
  return [
    ['Frequency (Hz)', `Amplitude (${mmPerPx ? 'mm' : 'px'})`, 'Confidence', 'Remarks'],
    ...list.modes.map(({ hz, amplitudePx, confidence }, index) => [
      digits(hz, 5),
      digits(amplitudePx * list.scale * (mmPerPx ?? 1)),
      confidence.toFixed(2),
      remarksOn(list, index),
    ]),
  ];
}
