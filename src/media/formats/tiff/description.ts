// What ImageJ and OME write into a stack's first page: which pages are its frames, and when they were taken.
import { parseXml, XmlElement } from '@rgrove/parse-xml';

export interface Description {
  /** Of all the stack, in all its files. NaN where that is not stated. */
  readonly pages: number;
  /** Channels times slices. The frames are those of the first. */
  readonly planes: number;
  /** Pages from one frame to the next, and the most frames that there are. */
  readonly stride: number;
  readonly frames: number;
  /** Where each frame lies, if that is stated one by one. */
  readonly places?: readonly { readonly file?: string; readonly page: number }[];
  /** Seconds. NaN where it is not stated. */
  readonly interval: number;
  readonly seconds?: readonly number[];
  readonly note?: string;
}

const NOTHING: Description = {
  pages: Number.NaN,
  planes: 1,
  stride: 1,
  frames: Infinity,
  interval: Number.NaN,
};

/** The SI prefixes, by their powers of ten. Micro is spelled in many ways, and U+FFFD is Latin-1's in a UTF-8 text. */
const POWERS: [RegExp, number][] = [
  [/^$/, 0],
  [/^(m|milli)$/, -3],
  [/^([uµμ\uFFFD]|\\u00[bB]5|micro)$/, -6],
  [/^(n|nano)$/, -9],
  ...Object.entries({ f: -15, p: -12, c: -2, d: -1, da: 1, h: 2, k: 3, M: 6 }).map(
    ([prefix, power]): [RegExp, number] => [new RegExp(`^${prefix}$`), power],
  ),
];
const LONG_UNITS: [RegExp, number][] = [
  [/^(min|mins|minutes?)$/i, 60],
  [/^(h|hrs?|hours?)$/i, 3600],
  [/^(d|days?)$/i, 86_400],
];

/** NaN for a unit that is not known. */
function secondsIn(unit = 's'): number {
  const long = LONG_UNITS.find(([pattern]) => pattern.test(unit));
  const prefix = /^(.*?)s(ec|ecs|econds?)?$/.exec(unit)?.[1];
  return long?.[1] ?? 10 ** (POWERS.find(([pattern]) => pattern.test(prefix ?? '?'))?.[1] ?? Number.NaN);
}

const countOf = (text: string | undefined) => (/^[1-9]\d*$/.test(text ?? '') ? Number(text) : 1);

/** Lines of `key=value`. A plain stack calls its frames slices. */
function imageJ(text: string): Description {
  const own = Object.fromEntries(text.split('\n').map((line) => line.trim().split('=')));
  const planes = countOf(own.channels) * (countOf(own.frames) > 1 ? countOf(own.slices) : 1);
  const interval = Number(own.finterval) * secondsIn(own.tunit);
  return { ...NOTHING, pages: Number(own.images), planes, stride: planes, interval };
}

const childrenOf = (parent: XmlElement | null | undefined, name: string): XmlElement[] =>
  (parent?.children ?? []).filter(
    (child): child is XmlElement => child instanceof XmlElement && child.name.split(':').at(-1) === name,
  );

/** The OME data model, 2016-06. Of several images, the first is read. */
function ome(text: string): Description {
  const images = childrenOf(parseXml(text, { ignoreUndefinedEntities: true }).root, 'Image');
  const [pixels] = childrenOf(images[0], 'Pixels');
  // The later files of a set may only point to the first.
  if (!pixels) return NOTHING;
  const own = pixels.attributes;
  const colors = countOf(childrenOf(pixels, 'Channel')[0]?.attributes.SamplesPerPixel);
  const sizes: Record<string, number> = {
    C: Math.ceil(countOf(own.SizeC) / colors),
    Z: countOf(own.SizeZ),
    T: countOf(own.SizeT),
  };
  // Some writers call the frames slices, as ImageJ does.
  const time = sizes.T > 1 ? 'T' : 'Z';
  const order = [...(own.DimensionOrder ?? 'XYZCT').slice(2)];
  const pages = sizes.C * sizes.Z * sizes.T;
  const framesAmong = (name: string, prefix: string) =>
    childrenOf(pixels, name)
      .filter(({ attributes }) => order.every((axis) => axis === time || !Number(attributes[prefix + axis])))
      .sort((a, b) => Number(a.attributes[prefix + time] ?? 0) - Number(b.attributes[prefix + time] ?? 0));
  const seconds = framesAmong('Plane', 'The').map(
    ({ attributes }) => Number(attributes.DeltaT) * secondsIn(attributes.DeltaTUnit),
  );
  const places = framesAmong('TiffData', 'First').map((each) => ({
    file: childrenOf(each, 'UUID')[0]?.attributes.FileName,
    page: Number(each.attributes.IFD ?? 0),
    count: Number(each.attributes.PlaneCount ?? (each.attributes.IFD ? 1 : pages)),
  }));
  return {
    pages,
    planes: pages / sizes[time],
    stride: order.slice(0, order.indexOf(time)).reduce((product, axis) => product * (sizes[axis] ?? 1), 1),
    frames: sizes[time],
    places: places.length > 1 && places.every(({ count }) => count === 1) ? places : undefined,
    interval: Number(own.TimeIncrement) * secondsIn(own.TimeIncrementUnit),
    seconds,
    note: images.length > 1 ? `The file holds ${images.length} series, and the first is used.` : undefined,
  };
}

export function readDescription(stored: string): Description {
  const text = stored.replace(/\0.*/s, '').trim();
  if (text.startsWith('ImageJ=')) return imageJ(text);
  if (!/<(\w+:)?OME[\s>]/.test(text)) return NOTHING;
  try {
    return ome(text);
  } catch {
    return { ...NOTHING, note: 'Its OME description is damaged, so every page is taken for a frame.' };
  }
}
