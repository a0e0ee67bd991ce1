// How a clip was measured.
import type { Analysis } from '../../engine/auto/analysis.ts';
import type { Size } from '../../engine/image/frame.ts';
import { digits, formatHz } from '../format.ts';
import { html, type Markup } from '../markup.ts';
import { DOUBTS, describeArtifacts } from '../mode-table.ts';
import { FPS_SOURCES } from '../video-notes.ts';
import type { Origin } from './origin.ts';
import { table } from './page.ts';

export interface Measurement extends Origin {
  readonly analysis: Analysis;
  readonly size: Size;
  readonly mmPerPx: number | undefined;
}

export function method(
  clips: readonly Measurement[],
  names: readonly string[],
  rpm: number | undefined,
  regions: number,
): Markup {
  const facts: Record<string, (clip: Measurement) => string> = {
    File: ({ name }) => name,
    Picture: ({ size }) =>
      `${size.width}×${size.height}${regions > 0 ? `, searched within ${regions} drawn ${regions > 1 ? 'regions' : 'region'}` : ''}`,
    Range: ({ analysis: { firstUs, seconds, slowdown, frameCount, isLive } }) =>
      `${frameCount} frames, ${digits(seconds)} s${isLive ? '' : `, from ${(firstUs / 1e6).toFixed(2)} to ${(firstUs / 1e6 + seconds * slowdown).toFixed(2)} s of the file`}`,
    'Frame rate': ({ analysis: { fps }, fpsSource }) =>
      `${digits(fps, 5)} fps, ${FPS_SOURCES[fpsSource]}. A movement faster than ${formatHz(fps / 2)} appears as a slower one`,
    Scale: ({ mmPerPx }) =>
      mmPerPx
        ? `${digits(mmPerPx)} mm a pixel, at the distance of the scale line`
        : 'None, so lengths are in pixels',
    ...(rpm && { 'Running speed': () => `${digits(rpm, 6)} rpm, as given` }),
    Doubts: ({ analysis: { movement }, notices }) => {
      const doubts = new Set(movement?.modes.flatMap((mode) => mode.summary.doubts));
      const some =
        doubts.size > 0 &&
        `Some frequencies are in doubt: ${[...doubts].map((doubt) => DOUBTS[doubt]).join('; ')}.`;
      return [...notices, movement && describeArtifacts(movement), some].filter(Boolean).join(' ') || 'None';
    },
  };
  const rows = Object.entries(facts).map(([fact, of]) => [fact, ...clips.map(of)]);
  return html`<section><h2>How it was measured</h2>${table([['', ...names], ...rows], 'facts')}</section>`;
}
