import { FORMATS } from '../../media/output/formats.ts';
import { deleteKeptVideo } from '../../media/output/kept-videos.ts';
import { LOOPS, turnsOf } from '../../media/output/loop-timing.ts';
import type { Picture } from '../../media/picture.ts';
import { Output } from './output.ts';

export type LoopFormat = keyof typeof LOOPS;

export interface SavedLoop {
  readonly data: Blob;
  readonly extension: string;
}

/** `draw` gives the picture at a share of the cycle. */
export async function saveLoop(wanted: LoopFormat, draw: (turn: number) => Picture): Promise<SavedLoop> {
  const { fps } = LOOPS[wanted];
  const output = new Output({ format: wanted, stem: 'mode', fps, captureFps: fps, isMagnified: true });
  const write = async () => {
    for (const turn of turnsOf(LOOPS[wanted])) await output.add([draw(turn)]);
  };
  const { kept, format = wanted, problem } = await output.finishAfter(write());
  const data = new Blob([(await kept?.file.arrayBuffer()) ?? '']);
  if (kept) await deleteKeptVideo(kept.id);
  if (problem) throw new Error(problem.message);
  return { data, extension: FORMATS[format].extension };
}
