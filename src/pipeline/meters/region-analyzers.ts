import type { SceneReadings } from '../../engine/auto/scene.ts';
import { readScene } from '../../engine/auto/scene.ts';
import { findSignals } from '../../engine/auto/signals.ts';
import type { Size } from '../../engine/image/frame.ts';
import { WHOLE_FRAME } from '../../engine/image/frame.ts';
import { Analyzer } from '../../engine/meters/analyzer.ts';
import type { MovingRegion } from '../../engine/meters/moving-regions.ts';
import type { Phasor } from '../../engine/signal/tone.ts';
import { angle, longAxis, toneFitter } from '../../engine/signal/tone.ts';
import type { Picture } from '../../media/picture.ts';
import type { Analysis, Focus, RegionView, Subject } from './messages.ts';
import { mapOf, motionTrace, traceOf } from './traces.ts';

/** The analyzers for one subject: one for each drawn region, or one for the whole frame. */
export class RegionAnalyzers {
  private readonly analyzers: Analyzer[];
  private readonly isWhole: boolean;

  constructor(
    kernels: WebAssembly.Module,
    readonly size: Size,
    private readonly subject: Subject,
  ) {
    const { regions, captureFps, whole } = subject;
    this.isWhole = whole !== undefined;
    const options = { width: size.width, height: size.height, captureFps, isWhole: this.isWhole };
    this.analyzers = (regions.length ? regions : [WHOLE_FRAME]).map(
      (region) => new Analyzer(kernels, { ...options, region }),
    );
  }

  push({ data, timestampUs }: Picture): void {
    for (const analyzer of this.analyzers) analyzer.push(data, timestampUs);
  }

  analyze(focus: Focus): Analysis {
    const [first] = this.analyzers;
    const scenes = this.analyzers.map(readScene);
    const [scene] = scenes;
    const signals = findSignals(first, scene);
    const trace = traceOf(first, focus, signals.find(({ kind }) => kind === 'light')?.hz);

    return {
      readings: {
        pulse: scene.pulse.reading,
        breathing: scene.breathing.reading,
        vibration: scene.vibration.reading,
      },
      signals,
      fitting: scene.fitting,
      faces: first.faces,
      skin: scene.pulse.reading.state === 'ok' ? first.skin : [],
      pulseRates: first.pulse.rates,
      movingRegions: this.movingRegions(scenes),
      trace,
      map: focus.map ? mapOf(first, focus, trace?.peaksHz ?? []) : undefined,
      isWhole: this.isWhole,
    };
  }

  /** With regions drawn, the strongest movement in each. Without, the regions that were found. */
  private movingRegions(scenes: readonly SceneReadings[]): RegionView[] {
    const { regions } = this.subject;
    let reference: { hz: number; tone: Phasor } | undefined;
    return this.analyzers.flatMap(({ findings }, index) => {
      const { reading, movingRegions } = scenes[index].vibration;
      const series = findings.fast()?.series;
      if (reading.state !== 'ok' || !series) return regions[index] ? [{ region: regions[index] }] : [];
      const { hz } = reading;
      return (regions[index] ? movingRegions.slice(0, 1) : movingRegions).map(
        (moving: MovingRegion, at): RegionView => {
          reference ??= { hz, tone: longAxis(moving.toneX, moving.toneY).tone };
          // Phases compare only when they are fitted at the very same frequency.
          const [x, y] = [moving.x, moving.y].map(toneFitter(series, reference.hz));
          const turn = (angle(longAxis(x, y).tone) - angle(reference.tone)) / (2 * Math.PI);
          return {
            region: regions[index] ?? moving.region,
            tone: { hz, x: moving.toneX, y: moving.toneY, amplitudePx: moving.amplitudePx },
            phase:
              Math.abs(hz - reference.hz) * series.seconds < 1 ? 360 * (turn - Math.round(turn)) : undefined,
            trace: motionTrace(`Region ${index + at + 1}`, series, [moving.x, moving.y], hz),
          };
        },
      );
    });
  }
}
