import { spawn } from '../media/spawn.ts';
import workerUrl from './capture/capture.worker.ts?worker&url';
import type { Command, Report, Showing, Source } from './capture/messages.ts';
import type { Recipe } from './pool/recipe.ts';

/** The capture worker reports four times a second. Ticks are counted, so a sleeping laptop is no silence. */
const SILENT_SECONDS = 8;

export interface PipelineEvents {
  /** The pictures are valid only during the call. */
  show(showing: Showing): void;
  report(report: Exclude<Report, { type: 'show' }>): void;
}

/** The page's handle on the capture worker, which owns the amplifier workers. */
export class Pipeline {
  private readonly worker = spawn(workerUrl, 'capture');
  private readonly watchdog: ReturnType<typeof setInterval>;

  constructor(source: Source, recipe: Recipe, events: PipelineEvents) {
    let silentSeconds = 0;
    const fail = (cause: string) =>
      events.report({
        type: 'failed',
        problem: { message: `The capture worker failed (${cause}). Start again, or reload the page.` },
      });
    this.watchdog = setInterval(() => ++silentSeconds > SILENT_SECONDS && fail('it stopped answering'), 1000);
    this.worker.onerror = (event) => fail(event.message || 'it could not be loaded');
    this.worker.onmessage = ({ data: report }: MessageEvent<Report>) => {
      silentSeconds = 0;
      if (report.type !== 'show') return events.report(report);
      events.show(report.showing);
      const buffers = [report.showing.clean.data, report.showing.amplified.data];
      // Asking for the next pair at the screen's pace is what lets the display skip.
      requestAnimationFrame(() =>
        this.send(
          { type: 'drawn', buffers },
          buffers.map(({ buffer }) => buffer),
        ),
      );
    };
    this.send(
      { type: 'start', source, recipe },
      source.kind === 'camera' && source.frames ? [source.frames] : [],
    );
  }

  send(command: Command, transfer: Transferable[] = []): void {
    this.worker.postMessage(command, transfer);
  }

  close(): void {
    clearInterval(this.watchdog);
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}
