// The signal behind the plots.

import { useMemo } from 'react';
import type { Analysis } from '../../engine/auto/analysis.ts';
import { kindFor } from '../../engine/auto/tuning.ts';
import { resampleEvenly, timesOf } from '../../engine/modal-analysis/trajectory.ts';
import { showsMotion } from '../../engine/settings/schema.ts';
import { detrend } from '../../engine/signal/statistics.ts';
import type { PlaceView } from '../../pipeline/meters/messages.ts';
import { currentBand, useAnalysis } from '../../state/analysis.ts';
import { useNamedMarkers } from '../../state/markers.ts';
import { useModes } from '../../state/modes.ts';
import { useParams } from '../../state/params.ts';
import { useTools } from '../../state/tools.ts';
import type { NamedMarker } from '../../text/markers.ts';

export interface Trace {
  readonly name: string;
  readonly unit: 'px' | '%';
  readonly isLive: boolean;
  /** On the player's time axis, which runs `slowdown` times slower than true time. */
  readonly seconds: Float64Array;
  readonly slowdown: number;
  /** One wave for a color; x and y for a movement. NaN where it was lost. */
  readonly waves: readonly Float64Array[];
  /** The same on an even grid, with so many samples a true second. */
  readonly even: { readonly rate: number; readonly waves: readonly Float64Array[] };
  /** Its own frequency first. */
  readonly peaksHz: readonly number[];
  /** The times at which the heart beat. */
  readonly beats?: readonly number[];
  readonly beatErrorSeconds?: number;
  readonly marker?: NamedMarker;
}

/** A trend that is slower than this is taken out of the brightness. */
const LIGHT_SECONDS = 3;

/** The index of the mode that is shown alone, or else of the strongest in the band. −1 if there is none. */
export function useModeInBand(): number {
  useParams((params) => params.settings);
  const alone = useModes(({ shaped, look }) => look && shaped?.modes[look.mode].hz);
  const { low, high } = alone ? { low: 0.999 * alone, high: 1.001 * alone } : currentBand();
  return useAnalysis(
    ({ measured }) =>
      measured?.analysis.movement?.modes.findIndex(({ summary: { hz } }) => hz >= low && hz <= high) ?? -1,
  );
}

function traceOf(
  { isLive, slowdown }: Analysis,
  origin: number,
  own: Pick<
    Trace,
    'name' | 'unit' | 'seconds' | 'waves' | 'peaksHz' | 'beats' | 'beatErrorSeconds' | 'marker'
  >,
): Trace | undefined {
  if (own.seconds.length < 2) return undefined;
  const { rate, waves } = resampleEvenly(own.seconds, own.waves);
  const shift = (time: number) => origin + time;
  return {
    ...own,
    isLive,
    slowdown,
    seconds: own.seconds.map(shift),
    beats: own.beats?.map(shift),
    even: { rate: rate * slowdown, waves },
  };
}

export const originOf = ({ isLive, firstUs }: Analysis): number => (isLive ? 0 : firstUs / 1e6);

function movementTrace(analysis: Analysis, place: PlaceView | NamedMarker) {
  const { trajectory, tone } = place;
  const marker = 'label' in place ? place : undefined;
  const listed = analysis.movement?.modes.map(({ summary }) => summary.hz) ?? [];
  const { seconds, x, y } = trajectory;
  const peaksHz = tone ? [tone.hz, ...listed] : listed;
  return traceOf(analysis, marker?.originSeconds ?? originOf(analysis), {
    name: 'label' in place ? place.label : place.name,
    marker,
    unit: 'px',
    seconds,
    waves: [x, y],
    peaksHz,
  });
}

function colorTrace(analysis: Analysis): Trace | undefined {
  const { person, light, readings, slowdown, signals } = analysis;
  const skin = signals.some(({ kind }) => kind === 'light') ? undefined : person?.wave;
  const wave = skin ?? light?.wave;
  if (!wave) return undefined;
  const hz = skin ? readings.pulse.state === 'ok' && readings.pulse.hz : light?.hz;
  // The pulse is timed in true seconds.
  const seconds = timesOf({ ...wave, length: wave.values.length }).map(
    (time) => time * (skin ? slowdown : 1),
  );
  const values = skin ? wave.values : detrend(wave.values, LIGHT_SECONDS * slowdown * wave.rate);
  return traceOf(analysis, originOf(analysis), {
    name: skin ? 'Skin color' : 'Brightness',
    unit: '%',
    seconds,
    waves: [values.map((share) => 100 * share)],
    peaksHz: hz ? [hz] : [],
    beats: skin && analysis.series.beats.map((time) => time * slowdown),
    beatErrorSeconds: skin && analysis.series.beatErrorSeconds,
  });
}

/** The place that was chosen, or else what the effect shows. */
export function useTrace(): Trace | undefined {
  const measured = useAnalysis((state) => state.measured);
  const markers = useNamedMarkers();
  const plotted = useTools((tools) => tools.plotted);
  const inBand = useModeInBand();
  const isModeShown = useModes(({ look }) => look !== undefined);
  const isColor = useParams(
    ({ auto, settings }) => !showsMotion(settings) && (auto !== 'looking' || measured?.analysis.hasPerson),
  );
  const isBreathing = useParams(({ preset }) => kindFor(preset) === 'breathing');
  const chosen =
    markers.find(({ number }) => plotted === `Marker ${number}`) ??
    measured?.places.find(({ name }) => name === plotted);
  const isOnce = measured?.analysis.signals[0]?.kind === 'movement';
  const shown =
    (isBreathing && measured?.breathing) ||
    (isOnce ? measured?.fallback : (measured?.modePlaces[Math.max(0, inBand)] ?? measured?.fallback));
  const place = isModeShown ? shown : (chosen ?? (isColor ? undefined : shown));
  const analysis = measured?.analysis;
  return useMemo(
    () => analysis && (place ? movementTrace(analysis, place) : colorTrace(analysis)),
    [analysis, place],
  );
}
