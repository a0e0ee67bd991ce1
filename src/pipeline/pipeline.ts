import { Bridge } from '../media/bridge.ts';
import { spawn } from '../media/spawn.ts';
import workerUrl from './capture/capture.worker.ts?worker&url';
import type { Command, Report, Showing, Source } from './capture/messages.ts';
import type { Recipe } from './pool/recipe.ts';

/** The capture worker reports four times a second. */
const SILENT_SECONDS = 8;

export interface PipelineEvents {
  /** The pictures are valid only during the call. */
  show(showing: Showing): void;
  report(report: Exclude<Report, { type: 'show' }>): void;
}

/** The page's handle on the capture worker, which owns the amplifier workers. */
export class Pipeline {
  private readonly worker: Bridge<Command, Report>;

  constructor(source: Source, recipe: Recipe, events: PipelineEvents) {
    this.worker = new Bridge<Command, Report>(spawn(workerUrl, 'capture'), {
      message: (report) => {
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
      },
      failure: (cause) =>
        events.report({
          type: 'failed',
          problem: { message: `The capture worker failed (${cause}). Start again, or reload the page.` },
        }),
      patience: () => SILENT_SECONDS,
    });
    this.send(
      { type: 'start', source, recipe },
      source.kind === 'camera' && source.frames ? [source.frames] : [],
    );
  }

  send = (command: Command, transfer?: Transferable[]): void => this.worker.send(command, transfer);
  close = (): void => this.worker.close();
}
