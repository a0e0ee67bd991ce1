// The report of two clips, before and after.

import type { Pair } from '../../engine/auto/comparison.ts';
import { mean } from '../../engine/signal/statistics.ts';
import type { Comparison } from '../../media/files/compare.ts';
import { type PairLoop, sizeWithin } from '../../media/output/loops.ts';
import type { Reshaper } from '../../media/reshape.ts';
import {
  describePair,
  gainFor,
  markerPairTable,
  pairCaptions,
  SIDE_NAMES,
  shortPairTable,
  summarize,
} from '../comparison.ts';
import { digits } from '../format.ts';
import { nameMarkers } from '../markers.ts';
import { html, type Markup } from '../markup.ts';
import { plotSvg } from '../plot.ts';
import type { FileSetup } from '../setup.ts';
import { spectrumPlot } from '../spectrum-plot.ts';
import { formatFrequency, lengthUnit, type Units } from '../units.ts';
import { method } from './method.ts';
import type { Origin } from './origin.ts';
import { reportPage, table } from './page.ts';
import { gifUrl, scene } from './pictures.ts';

const [MOST_NAMED, MOST_LOOPS] = [3, 8];
const LOOP_SIDE = 430;
const PLOTTED_CYCLES = 6;

export interface ComparisonReport {
  readonly origins: readonly Origin[];
  readonly setup: FileSetup;
  readonly units: Units;
}

/** A pair's wave in each clip, about its own mean. */
function wavesPlot({ sides, mode }: Pair, zoom: number, units: Units): Markup | undefined {
  const lines = sides.flatMap(({ wave }, at) => {
    if (!wave) return [];
    const x = wave.seconds.filter((time) => time * mode.hz <= PLOTTED_CYCLES);
    const shown = wave.px.subarray(0, x.length);
    const level = mean(shown.filter(Number.isFinite));
    return {
      name: SIDE_NAMES[at],
      x,
      y: shown.map((px) => ((px - level) * (units.mmPerPx ?? 1)) / (at ? zoom : 1)),
    };
  });
  const plot = {
    title: 'Number 1, at one place in both clips',
    xLabel: 'Time (s)',
    yLabel: `Displacement (${lengthUnit(units)})`,
    lines,
  };
  return lines.length > 0 ? html`<figure>${plotSvg(plot)}</figure>` : undefined;
}

export function comparisonReport(
  comparison: Comparison,
  loop: PairLoop,
  reshaper: Reshaper,
  { origins, setup, units }: ComparisonReport,
): string {
  const { takes, pairs } = comparison;
  const summary = summarize(comparison);
  const { size, zoom, isAligned, spectra, cautions } = summary;
  const changed = pairs.slice(MOST_NAMED).filter(({ exceedsError }) => exceedsError).length;
  const findings = [
    ...cautions,
    ...pairs.slice(0, MOST_NAMED).map((pair) => describePair(pair, units)),
    pairs.length > MOST_NAMED &&
      `The table lists ${pairs.length - MOST_NAMED} smaller ones, of which ${changed} changed by more than the error.`,
    pairs.length === 0 && 'No frequency stands out from the noise in either clip.',
  ];
  const loops = pairs.slice(0, MOST_LOOPS).map((pair, at) => {
    const gain = gainFor(pair, size);
    const paint = loop.painter(
      pair,
      gain,
      sizeWithin(size, LOOP_SIDE, LOOP_SIDE),
      pairCaptions(pair, gain, comparison, units),
    );
    return html`<figure><img alt="Number ${at + 1}, before and after" src="${gifUrl(reshaper, paint)}"><figcaption><b>${at + 1}</b>  ${describePair(pair, units)}</figcaption></figure>`;
  });
  const markerRows = pairs.length > 0 && markerPairTable(summary, setup.markers, pairs[0], units);
  const clips = origins.map((origin, at) => ({
    ...origin,
    analysis: takes[at].analysis,
    size: takes[at].picture,
    mmPerPx: units.mmPerPx && units.mmPerPx / (at ? zoom : 1),
  }));
  const body = html`${scene(
    reshaper,
    takes[0].picture,
    pairs.map((pair) => pair.region ?? pair.mode.region),
    nameMarkers(comparison.markers[0], setup),
  )}
${
  pairs.length > 0 &&
  html`<h2>Frequencies, before and after</h2>${table(shortPairTable(pairs, units, setup.rpm))}
<p class="small">${isAligned && `The views were aligned, with the second at ${digits(zoom)} times the size of the first, and each pair is measured at one place. `}± is one standard error of the measurement, and a change counts from two. It does not cover a difference in load or speed.</p>
<h2>Side by side</h2><p class="small">Both pictures of a pair move at one gain and one speed, in step. They stand still in print.</p>${loops}`
}
${markerRows && html`<section><h2>Markers at ${formatFrequency(pairs[0].mode.hz, units)}</h2>${table(markerRows)}</section>`}
<h2>Plots</h2><figure>${plotSvg(
    spectrumPlot(
      spectra.map((own, at) => [SIDE_NAMES[at], own]),
      pairs.map((pair) => pair.mode.hz),
      units,
    ),
  )}</figure>
${pairs.length > 0 && wavesPlot(pairs[0], zoom, units)}
${method(clips, SIDE_NAMES, setup.rpm, setup.regions.length)}`;
  const subject = `${origins[0].name} before, and ${origins[1].name} after`;
  return reportPage({ setup, subject, findings: findings.filter((each) => typeof each === 'string'), body });
}
