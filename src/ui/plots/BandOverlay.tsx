import { type PointerEvent, useRef } from 'react';
import { bandAround } from '../../engine/auto/tuning.ts';
import type { Band } from '../../engine/signal/band.ts';
import { useUnits } from '../../state/tools.ts';
import { formatFrequency } from '../../text/units.ts';
import { shareAcross, useDrag } from '../fields/useDrag.ts';

const EDGE_PX = 8;
const PEAK_WIDTH = 1.15;

/** The pass band on the spectrum. Drag an edge to move it, the middle to slide it, or elsewhere to draw it anew. */
export function BandOverlay({
  band,
  topHz,
  peaksHz,
  onBand,
}: {
  band: Band;
  topHz: number;
  peaksHz: readonly number[];
  onBand(band: Band): void;
}) {
  const drag = useRef<(hz: number) => number[]>(undefined);
  const [low, high] = [band.low, band.high].map((hz) => Math.min(hz, topHz));
  const place = (hz: number) => `${(100 * hz) / topHz}%`;
  const hzAt = (event: PointerEvent) => topHz * shareAcross(event);
  const { press, watchers } = useDrag();
  const units = useUnits();

  function grab(event: PointerEvent): void {
    const from = hzAt(event);
    const reach = (EDGE_PX * topHz) / event.currentTarget.clientWidth;
    event.currentTarget.setPointerCapture(event.pointerId);
    if (Math.abs(from - high) < reach) drag.current = (hz) => [low, hz];
    else if (Math.abs(from - low) < reach) drag.current = (hz) => [hz, high];
    else if (from > low && from < high)
      drag.current = (hz) => [low, high].map((end) => end + Math.max(-low, hz - from));
    else drag.current = (hz) => [from, hz];
  }

  function move(event: PointerEvent): void {
    const ends = drag.current?.(hzAt(event)).map((hz) => Number(hz.toPrecision(3)));
    if (ends && press.isDrag) onBand({ low: Math.min(...ends), high: Math.max(...ends) });
  }

  // Labels that would overlap give way to the stronger peak.
  const labeled = peaksHz.filter(
    (hz, at) => hz <= topHz && peaksHz.slice(0, at).every((other) => Math.abs(other - hz) > 0.17 * topHz),
  );
  return (
    <>
      <div
        className="band-surface"
        {...watchers}
        onPointerDown={grab}
        onPointerMove={move}
        onLostPointerCapture={() => {
          drag.current = undefined;
        }}
      >
        <div className="pass-band" style={{ left: place(low), width: place(high - low) }} />
      </div>
      {labeled.map((hz, at) => (
        <button
          // biome-ignore lint/suspicious/noArrayIndexKey: a peak keeps the focus while its frequency wanders
          key={at}
          type="button"
          className="peak"
          style={{ left: place(hz) }}
          title="Put the band on this peak"
          onClick={() => onBand(bandAround(hz, PEAK_WIDTH))}
        >
          {formatFrequency(hz, units)}
        </button>
      ))}
    </>
  );
}
