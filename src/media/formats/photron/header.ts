// Photron's camera information header: `.cih` is lines of text, and `.cihx` holds XML among other bytes.
import { type Bytes, latin1 } from '../../files/bytes.ts';
import { ProblemError } from '../../problem.ts';

/** Real ones have some tens of kilobytes. */
const MOST_HEADER_BYTES = 16 << 20;

/** What is not stated is NaN. */
export interface PhotronHeader {
  readonly recordFps: number;
  /** Only every so many frames were saved. */
  readonly saveStep: number;
  readonly frameCount: number;
  readonly width: number;
  readonly height: number;
  /** Of a pixel as stored, over all its colors. */
  readonly pixelBits: number;
  /** Of a sample, the bits that the sensor fills. */
  readonly effectiveBits: number;
  /** Those are the sample's upper bits. */
  readonly isShifted: boolean;
  readonly isColor: boolean;
}

/** Each field's key in a `.cih`, and its path in a `.cihx`. */
const FIELDS = {
  recordFps: ['Record Rate(fps)', 'recordInfo recordRate'],
  saveStep: ['Save Step', 'frameInfo skipFrame'],
  frameCount: ['Total Frame', 'frameInfo totalFrame'],
  width: ['Image Width', 'imageDataInfo resolution width'],
  height: ['Image Height', 'imageDataInfo resolution height'],
  pixelBits: ['Color Bit', 'imageDataInfo colorInfo bit'],
  effectiveBits: ['EffectiveBit Depth', 'imageDataInfo effectiveBit depth'],
  side: ['EffectiveBit Side', 'imageDataInfo effectiveBit side'],
  type: ['Color Type', 'imageDataInfo colorInfo type'],
} as const;

export const isPhotronHeader = (name: string): boolean => /\.cihx?$/i.test(name);
export const isMraw = (name: string): boolean => /\.mraw$/i.test(name);

function inside(xml: string, element: string): string {
  const start = xml.indexOf(`<${element}>`);
  const end = xml.indexOf(`</${element}>`, start);
  return start < 0 || end < 0 ? '' : xml.slice(start + element.length + 2, end);
}

function valueAfter(text: string, key: string): string {
  const start = text.indexOf(`\n${key}`);
  return (
    (start >= 0 && /^[ \t]*:([^\r\n]*)/.exec(text.slice(start + key.length + 1, start + 200))?.[1]) || ''
  );
}

export async function readPhotronHeader(file: Bytes): Promise<PhotronHeader> {
  if (file.size > MOST_HEADER_BYTES)
    throw new ProblemError('Its Photron header is over 16 MB, so it is no header. Save the recording again.');
  const text = `\n${latin1(await file.read(0, file.size))}`;
  const isXml = text.includes('<cih>') || text.includes('<recordInfo>');
  const field = (name: keyof typeof FIELDS) =>
    (isXml ? FIELDS[name][1].split(' ').reduce(inside, text) : valueAfter(text, FIELDS[name][0])).trim();
  const number = (name: keyof typeof FIELDS) => Number(field(name) || Number.NaN);
  if (!(number('recordFps') > 0))
    throw new ProblemError('Its Photron header is damaged: it states no record rate. Copy it again.');
  return {
    recordFps: number('recordFps'),
    saveStep: number('saveStep'),
    frameCount: number('frameCount'),
    width: number('width'),
    height: number('height'),
    pixelBits: number('pixelBits'),
    effectiveBits: number('effectiveBits'),
    isShifted: /^high/i.test(field('side')),
    isColor: /^color/i.test(field('type')),
  };
}
