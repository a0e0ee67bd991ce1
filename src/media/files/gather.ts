// Footage may be several files: numbered pictures, or a recording and its header. They become one, and some facts.

import { isMraw, isPhotronHeader, type PhotronHeader, readPhotronHeader } from '../formats/photron/header.ts';
import { codecOfPicture, joinPictures } from '../formats/pictures/set.ts';
import { ProblemError } from '../problem.ts';
import { validRate } from '../tag.ts';
import { bytesOf } from './bytes.ts';
import type { Footage, NamedBlob } from './facts.ts';
import type { CaptureRate } from './video-file.ts';

export const stemOf = (name: string): string => name.replace(/\.[^.]*$/, '').toLowerCase();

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

/** Of several videos, the first is taken. */
export async function gather(files: readonly NamedBlob[]): Promise<Footage> {
  const visible = files.filter(({ name }) => files.length === 1 || !name.startsWith('.'));
  const headers = visible.filter(({ name }) => isPhotronHeader(name));
  const others = visible.filter(({ name }) => !isPhotronHeader(name));
  const pictures = others.filter(({ name }) => codecOfPicture(name));
  const hasHeader = ({ name }: NamedBlob) => headers.some((each) => stemOf(each.name) === stemOf(name));
  const first = pictures.length > 1 ? pictures[0] : (others.find(hasHeader) ?? others[0]);
  if (!first)
    throw new ProblemError(
      headers.length > 0
        ? 'A Photron header holds no pictures. Choose it together with its .mraw or its video.'
        : 'There is no video here, and no pictures.',
    );
  const sidecar = headers.find(({ name }) => stemOf(name) === stemOf(first.name)) ?? headers[0];
  const notes: string[] = [];
  const header =
    sidecar &&
    (await readPhotronHeader(bytesOf(sidecar.data)).catch((error: Error) => {
      // Any other footage can be read without it.
      if (isMraw(first.name)) throw error;
      notes.push(error.message);
    }));
  if (isMraw(first.name) && !header)
    throw new ProblemError(
      'An .mraw has its size and rate in a .cih or .cihx file. Keep the two together, and choose both.',
    );
  const footage: Footage = pictures.length > 1 ? await joinPictures(pictures) : { ...first, facts: {} };
  return {
    ...footage,
    facts: {
      ...footage.facts,
      ...(notes.length > 0 && { notes: [...notes, ...(footage.facts.notes ?? [])] }),
      ...(header && { rate: sidecarRate(header) }),
      ...(header && isMraw(first.name) && { mraw: header }),
    },
  };
}
