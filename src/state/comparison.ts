// The comparison of the open file with a second one.
import { create } from 'zustand';
import { WorkerClient } from '../pipeline/calls.ts';
import workerUrl from '../pipeline/compare/compare.worker.ts?worker&url';
import type { CompareNews, CompareService, PairLook } from '../pipeline/compare/messages.ts';
import { type ComparisonSummary, gainFor } from '../text/comparison.ts';
import { currentSubject, useAnalysis } from './analysis.ts';
import { identify, loadSetup } from './file-setups.ts';
import { useModes } from './modes.ts';
import { showProblem } from './notices.ts';
import { useParams } from './params.ts';
import { changePlayback, footageOf, sessionSignal } from './session.ts';
import { useSetup } from './setup.ts';

type Client = WorkerClient<CompareService, CompareNews>;

export interface ShownComparison {
  readonly names: readonly string[];
  readonly summary: ComparisonSummary;
  readonly look: PairLook;
  readonly client: Client;
}

interface ComparisonState {
  /** From 0 to 1 while the clips are measured. */
  readonly progress: number | undefined;
  readonly shown: ShownComparison | undefined;
}

export const useComparison = create<ComparisonState>(() => ({ progress: undefined, shown: undefined }));

let client: Client | undefined;

export function closeComparison(): void {
  client?.close();
  client = undefined;
  useComparison.setState({ progress: undefined, shown: undefined });
}

async function measure(own: Client, files: readonly File[], captureFps: number | undefined): Promise<void> {
  const { clip, regions, readoutMs } = currentSubject();
  if (!clip) return;
  const { file } = await footageOf(files);
  // A trim and a rate that the second file was given on its own hold here too.
  const { start = 0, end = Infinity, ...stored } = loadSetup(await identify(file));
  const { measured, progress } = useAnalysis.getState();
  const before = {
    ...clip,
    captureFps: useParams.getState().settings.captureFps,
    analysis: progress === undefined ? measured?.analysis : undefined,
  };
  const after = { file, range: { start, end }, captureFps: captureFps ?? stored.captureFps };
  const summary = await own.call('compare', [before, after], {
    regions,
    readoutMs,
    markers: useSetup.getState().markers,
  });
  const fitsHz: (readonly number[])[] = [];
  for (const {
    sides: [{ index }],
    fitsHz: own,
  } of summary.pairs)
    if (index !== undefined) fitsHz[index] = own;
  useModes.setState({ fitsHz });
  const look = { pair: 0, gain: gainFor(summary.pairs.at(0), summary.size) };
  useComparison.setState({
    progress: undefined,
    shown: { names: [clip.file.name, file.name], summary, look, client: own },
  });
}

/** The open file is the one before. */
export async function compareWith(files: readonly File[], captureFps: number | undefined): Promise<void> {
  closeComparison();
  showProblem(undefined);
  changePlayback({ playing: false });
  client = new WorkerClient(workerUrl, 'comparing', (news) => useComparison.setState(news));
  useComparison.setState({ progress: 0 });
  sessionSignal().addEventListener('abort', closeComparison);
  await measure(client, files, captureFps).catch(({ message }: Error) => {
    closeComparison();
    showProblem({ message }, 'handover');
  });
}

/** Another pair gets its own gain. */
export function changePairLook({ pair, gain }: Partial<PairLook>): void {
  useComparison.setState(({ shown }) => {
    if (!shown) return {};
    const { look, summary } = shown;
    const at = pair ?? look.pair;
    return {
      shown: { ...shown, look: { pair: at, gain: gain ?? gainFor(summary.pairs[at], summary.size) } },
    };
  });
}
