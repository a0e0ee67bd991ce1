// Opens the chosen files, with or without a study among them, and saves a study.
import { readLink, writeLink } from '../text/link.ts';
import { readStudy, type Study, writeStudy } from '../text/study.ts';
import { resumeAuto } from './auto.ts';
import { download, fileStem } from './download.ts';
import { identify } from './file-setups.ts';
import { notify, showProblem } from './notices.ts';
import { useParams } from './params.ts';
import { footageOf, openFile, useSession } from './session.ts';
import { currentSetup } from './setup.ts';
import { chooseUnits, chosenUnits, useTools } from './tools.ts';

/** Mail and editors may add an extension. */
const isStudy = ({ name }: File) => /\.eulerscope(\.json|\.txt)?$/i.test(name);

/** A study that was chosen before its video. */
let waiting: Study | undefined;

/** Without the name, which a copy may lose. */
const contentsOf = async (file: File) => (await identify(file)).split('/').slice(-2).join('/');

export async function saveStudy(): Promise<void> {
  const { source, playback } = useSession.getState();
  if (!source?.file) return;
  const params = useParams.getState();
  const plotted = /^Marker (\d)$/.exec(useTools.getState().plotted ?? '')?.[1];
  const text = writeStudy({
    video: { name: source.file.name, id: await contentsOf(source.file) },
    setup: currentSetup(playback.range),
    // The setup holds the regions and the rate.
    settings: writeLink({
      ...params,
      camera: undefined,
      regions: [],
      settings: { ...params.settings, captureFps: null },
    }),
    units: chosenUnits(),
    plotted: plotted ? Number(plotted) : undefined,
  });
  download(new Blob([text]), `${fileStem()}.eulerscope`);
}

async function openWith(file: File, { setup, settings: link, units, plotted }: Study): Promise<void> {
  await openFile(file, false, setup);
  if (useSession.getState().source?.file !== file) return;
  const { auto, preset, settings, view, resolution, signal } = readLink(link).params;
  const captureFps = setup.captureFps ?? null;
  useParams.setState({
    auto,
    preset,
    view,
    resolution,
    settings: { ...settings, captureFps },
    isRestored: false,
  });
  if (auto !== 'off') resumeAuto(signal);
  chooseUnits(units);
  useTools.setState({ plotted: plotted ? `Marker ${plotted}` : undefined });
}

async function open(files: readonly File[]): Promise<void> {
  const [chosen, ...more] = files.filter(isStudy);
  if (more.length > 0) throw new Error('Several studies were chosen. Choose one, together with its video.');
  const study = chosen ? await readStudy(chosen.name, chosen.size, () => chosen.arrayBuffer()) : waiting;
  const others = files.filter((file) => !isStudy(file));
  const { file, remark } =
    others.length > 0
      ? await footageOf(others)
      : { file: useSession.getState().source?.file, remark: undefined };
  waiting = file ? undefined : study;
  if (!file) return notify('study', `Now open this study’s video, “${study?.video.name}”.`);
  const isWanted =
    study &&
    ((await contentsOf(file)) === study.video.id ||
      confirm(
        `This study was made on “${study.video.name}”, and “${file.name}” is another video. Use the study on it all the same?`,
      ));
  if (isWanted) await openWith(file, study);
  else if (others.length > 0) await openFile(file);
  notify('chosen', remark);
}

export const openFiles = (files: readonly File[]): Promise<void> =>
  open(files).catch(({ message }: Error) => showProblem({ message }));
