import type { ModeList, ModeLook } from '../../pipeline/modes/messages.ts';
import { download, fileStem } from '../../state/download.ts';
import { modeClient } from '../../state/modes.ts';
import { showProblem } from '../../state/notices.ts';
import { useSession } from '../../state/session.ts';
import { csvText } from '../../text/csv.ts';
import { digits } from '../../text/format.ts';
import { modeReport } from '../../text/mode-report.ts';
import { modeTable } from '../../text/mode-table.ts';

const fail = ({ message }: Error) => showProblem({ message });

export function saveList(list: ModeList, mmPerPx: number | undefined): void {
  download(new Blob([csvText(modeTable(list, mmPerPx))], { type: 'text/csv' }), `${fileStem()}-modes.csv`);
}

export async function saveReport(list: ModeList, mmPerPx: number | undefined): Promise<void> {
  const [title, name] = [useSession.getState().source?.label ?? '', `${fileStem()}-modes.html`];
  const pictures: string[] = [];
  try {
    for (const mode of [undefined, ...list.modes.keys()])
      pictures.push((await modeClient()?.call('still', mode)) ?? '');
    download(new Blob([modeReport({ title, list, mmPerPx, pictures })], { type: 'text/html' }), name);
  } catch (error) {
    fail(error as Error);
  }
}

export async function saveLoop(list: ModeList, look: ModeLook, format: 'mp4' | 'gif'): Promise<void> {
  const stem = `${fileStem()}-${digits(list.modes[look.mode].hz, 4)}Hz`;
  await modeClient()
    ?.call('loop', look, format)
    .then(({ data, extension }) => download(data, `${stem}.${extension}`), fail);
}
