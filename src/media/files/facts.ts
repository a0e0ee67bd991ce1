// What other files, or their names, say of some footage.
import type { PhotronHeader } from '../formats/photron/header.ts';
import type { NamedBytes } from './bytes.ts';
import type { CaptureRate } from './video-file.ts';

export interface Facts {
  /** Set where the footage is MRAW, which has no header of its own. */
  readonly mraw?: PhotronHeader;
  readonly rate?: CaptureRate;
  /** Each frame's time in the file, and its true place. */
  readonly times?: { readonly from: readonly number[]; readonly to: readonly number[] };
  readonly notes?: readonly string[];
  /** Set where the footage is several files, which are pictures unless they have `names`: the parts of a stack. */
  readonly sizes?: readonly number[];
  readonly names?: readonly string[];
}

export interface Footage<File = NamedBytes> {
  readonly files: readonly File[];
  readonly facts: Facts;
}

/** No file from a disk has this type. */
const WITH_FACTS = 'application/x-eulerscope-facts';

/** One File that can go to a worker: the facts' length, the facts as JSON, and the footage, which is not copied. */
export function packFacts({ files, facts }: Footage<{ name: string; data: Blob }>): File {
  const [{ name, data }] = files;
  if (data instanceof File && Object.keys(facts).length === 0) return data;
  const json = new Blob([JSON.stringify(facts)]);
  return new File([Uint32Array.of(json.size), json, ...files.map((file) => file.data)], name, {
    type: WITH_FACTS,
  });
}

export async function unpackFacts(file: Blob): Promise<{ data: Blob; facts: Facts }> {
  if (file.type !== WITH_FACTS) return { data: file, facts: {} };
  const end = 4 + new Uint32Array(await file.slice(0, 4).arrayBuffer())[0];
  return { data: file.slice(end), facts: JSON.parse(await file.slice(4, end).text()) };
}
