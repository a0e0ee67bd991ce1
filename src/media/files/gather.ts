// Footage may be several files: numbered pictures, a stack in parts, or a recording and its header.

import { area, sameSize } from '../../engine/image/frame.ts';
import { isMraw, isPhotronHeader, type PhotronHeader, readPhotronHeader } from '../formats/photron/header.ts';
import { isPicture, joinPictures, listOf } from '../formats/pictures/set.ts';
import { pictureSize } from '../formats/pictures/size.ts';
import { ProblemError } from '../problem.ts';
import { validRate } from '../tag.ts';
import type { NamedBytes } from './bytes.ts';
import type { Footage } from './facts.ts';
import type { CaptureRate } from './video-file.ts';

export const stemOf = (name: string): string => name.replace(/\.[^.]*$/, '').toLowerCase();

/** By its name, which only tells it from the notes and logs beside it. */
export const isVideo = (name: string): boolean =>
  /\.(mraw|avi|mp4|m4v|mov|mkv|webm|m2?ts|ts|mpe?g|wmv|ogv|cine|h264|mjpe?g)$/i.test(name);

function sidecarRate({ recordFps, saveStep }: PhotronHeader): CaptureRate {
  if (!validRate(recordFps))
    return {
      fpsSource: 'assumed',
      rateDoubt: `The header states ${recordFps} fps, which is past the limit of a capture rate. Give a hundredth of it, and multiply each frequency by 100.`,
    };
  const rate = { captureFps: recordFps, fpsSource: 'sidecar' } as const;
  if (!(saveStep > 1)) return rate;
  return {
    ...rate,
    rateDoubt: `The header states ${recordFps} fps, and also that only one frame in ${saveStep} was saved.`,
    otherFps: validRate(recordFps / saveStep),
  };
}

/** Of a header under another name. A video's frames cannot be counted here, so it needs the name. */
async function describes(header: PhotronHeader, files: readonly NamedBytes[]): Promise<boolean> {
  const [{ name, bytes }] = files;
  if (isMraw(name)) return bytes.size === (header.frameCount * area(header) * header.pixelBits) / 8;
  const size = files.length === header.frameCount && (await pictureSize(bytes));
  return Boolean(size && sameSize(size, header));
}

/** Of several videos, the first is taken. `remark` says which files were not. */
export async function gather<File extends NamedBytes>(
  chosen: readonly File[],
): Promise<Footage<File> & { remark?: string }> {
  const visible = chosen.filter(({ name }) => chosen.length === 1 || !name.startsWith('.'));
  const headers = visible.filter(({ name }) => isPhotronHeader(name));
  const others = visible.filter(({ name }) => !isPhotronHeader(name));
  const pictures = others.filter(({ name }) => isPicture(name));
  const hasHeader = ({ name }: File) => headers.some((each) => stemOf(each.name) === stemOf(name));
  const lone = others.find(hasHeader) ?? others.find(({ name }) => isVideo(name)) ?? pictures[0] ?? others[0];
  if (!lone)
    throw new ProblemError(
      headers.length > 0
        ? 'A Photron header holds no pictures. Choose it together with its .mraw or its video.'
        : 'There is no video here, and no pictures.',
    );
  const isSet = pictures.length > 1;
  const { files, facts } = isSet
    ? await joinPictures(pictures)
    : { files: [lone], facts: {} as Footage['facts'] };
  const [first] = files;
  const named = headers.findLast(({ name }) =>
    isSet ? stemOf(first.name).startsWith(stemOf(name)) : stemOf(first.name) === stemOf(name),
  );
  const sidecar = named ?? headers[0];
  const notes = [...(facts.notes ?? [])];
  const stated =
    sidecar &&
    (await readPhotronHeader(sidecar.bytes).catch((error: Error) => {
      // Any other footage can be read without it.
      if (isMraw(first.name)) throw error;
      notes.unshift(error.message);
    }));
  const header = stated && (named || (await describes(stated, files))) ? stated : undefined;
  if (isMraw(first.name) && !header)
    throw new ProblemError(
      `${sidecar ? `${JSON.stringify(sidecar.name)} describes another clip. ` : ''}An .mraw has its size and rate in its own .cih or .cihx file. Keep the two together, and choose both.`,
    );
  const unused = visible.filter(
    (file) => (isSet ? !isPicture(file.name) : file !== lone) && !(header && file === sidecar),
  );
  const opened = `Opened ${isSet ? `the ${files.length} files from ` : ''}${listOf([first])}${header ? `, with the header ${listOf([sidecar])}` : ''}.`;
  return {
    files,
    facts: {
      ...facts,
      ...(notes.length > 0 && { notes }),
      ...(header && { rate: sidecarRate(header) }),
      ...(header && isMraw(first.name) && { mraw: header }),
    },
    remark:
      unused.length > 0 ? `${opened} Not opened: ${listOf(unused)}.` : header && !named ? opened : undefined,
  };
}
