// A study: a video's setup and settings, as one file that can be sent. Every later version must read version 1.
import * as v from 'valibot';
import { readLink } from './link.ts';
import { MOST_MARKERS, SETUP } from './setup.ts';
import { AMPLITUDE_UNITS, FREQUENCY_UNITS } from './units.ts';

const [FORMAT, VERSION] = ['eulerscope-study', 1];
/** Eight markers with all their corrections take about a third of it. */
export const MOST_STUDY_BYTES = 8 << 20;

const keyOf = <Table extends object>(table: Table) =>
  v.picklist(Object.keys(table) as (keyof Table & string)[]);

const STUDY = v.object({
  /** The video that it was made on. `id` is its size and a hash of some of its bytes. */
  video: v.object({ name: v.string(), id: v.string() }),
  setup: SETUP,
  /** A query string. */
  settings: v.pipe(
    v.string(),
    v.check((link) => readLink(link).refusals.length === 0),
  ),
  units: v.object({ frequency: keyOf(FREQUENCY_UNITS), amplitude: keyOf(AMPLITUDE_UNITS) }),
  /** The number of the marker that is plotted. */
  plotted: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(MOST_MARKERS))),
});

export type Study = v.InferOutput<typeof STUDY>;

export const writeStudy = (study: Study): string =>
  `${JSON.stringify({ format: FORMAT, version: VERSION, ...study }, null, 1)}\n`;

/** `read` is called only for a file within the limit. Throws an error that names the file, the cause and the way out. */
export async function readStudy(
  name: string,
  size: number,
  read: () => Promise<Uint8Array | ArrayBuffer>,
): Promise<Study> {
  const refusal = (cause: string) => new Error(`The study “${name}” cannot be opened. ${cause}`);
  if (size > MOST_STUDY_BYTES)
    throw refusal(
      `It is over ${MOST_STUDY_BYTES >> 20} MB, which no study is. Choose the file that Save study wrote.`,
    );
  const text = new TextDecoder().decode(await read());
  let parsed: { format?: unknown; version?: unknown } | null;
  try {
    parsed = JSON.parse(text);
  } catch {
    throw refusal(
      'It is cut short, or is not JSON in UTF-8. Copy it again, or save it again from Eulerscope.',
    );
  }
  if (parsed?.format !== FORMAT) throw refusal('It is not a study. Choose the file that Save study wrote.');
  if (typeof parsed.version === 'number' && parsed.version > VERSION)
    throw refusal('A newer Eulerscope saved it. Update Eulerscope to open it.');
  const result = v.safeParse(STUDY, parsed, { abortEarly: true });
  if (result.success && parsed.version === VERSION) return result.output;
  const where = result.success ? 'version' : v.getDotPath(result.issues[0]);
  throw refusal(
    `Its value of ${where} is missing or not valid. Mend that, or save the study again from Eulerscope.`,
  );
}
