import type { Size } from './frame.ts';
import { type Kernels, OFFSETS, type Ref, STRUCT_BYTES, type Structs } from './kernels.generated.ts';
import type { Rows } from './rows.ts';

export interface Plane extends Size {
  /** What kernels take. */
  readonly ref: Ref['Plane'];
  readonly data: number;
  /** Bytes from one row to the next. */
  readonly stride: number;
}

/** Float planes of one size, evenly spaced. As a plane it is the first of them. */
export interface Layers extends Plane {
  readonly ref: Ref['Layers'];
  readonly count: number;
  /** Bytes from one layer to the next. */
  readonly step: number;
}

/** For a kernel's optional plane. */
export const NO_PLANE = 0 as Ref['Plane'];

const PAGE_BYTES = 65536;
/** Kernels read and write whole vectors, a little past the end of what they are given. */
const SLACK_BYTES = 128;
/** The longest history's column of eight pixels. */
const MIN_SCRATCH_BYTES = 2048 * 32;

export const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

/**
 * One WebAssembly memory, laid out before it exists. Laying out is only arithmetic, so the
 * cost of any settings is known, and can be refused, before a byte is allocated.
 */
export class Workspace {
  module!: WebAssembly.Module;
  kernels!: Kernels;
  bytes!: Uint8Array<ArrayBuffer>;
  floats!: Float32Array<ArrayBuffer>;
  doubles!: Float64Array<ArrayBuffer>;
  size = SLACK_BYTES;
  private readonly words: [address: number, value: number][] = [];
  private readonly scratch: number;

  constructor(widestRow: number) {
    this.scratch = this.reserve(Math.max(MIN_SCRATCH_BYTES, 7 * 4 * (widestRow + 16)));
  }

  reserve(bytes: number): number {
    const address = this.size;
    this.size = roundUp(address + bytes + SLACK_BYTES, 64);
    return address;
  }

  /** A struct for kernels to read. Its fields must all be 32-bit integers or addresses. */
  struct<Name extends keyof Structs>(name: Name, fields: Structs[Name]): Ref[Name] {
    const address = this.reserve(STRUCT_BYTES[name]);
    for (const [field, offset] of Object.entries(OFFSETS[name]))
      this.words.push([address + offset, fields[field as keyof typeof fields] as number]);
    return address as Ref[Name];
  }

  plane({ width, height }: Size): Plane {
    const stride = 4 * (roundUp(width, 8) + 4);
    return this.view(this.reserve(stride * height), { width, height }, stride);
  }

  /** Each layer has a row of zeros above and below it. */
  layers({ width, height }: Size, count: number): Layers {
    const stride = 4 * (roundUp(width, 8) + 4);
    const step = stride * (height + 2);
    const data = this.reserve(count * step) + stride;
    return this.someLayers({ data, width, height, stride, step }, 0, count);
  }

  someLayers(
    { data, width, height, stride, step }: Omit<Layers, 'ref' | 'count'>,
    first: number,
    count: number,
  ): Layers {
    const start = data + first * step;
    return {
      ref: this.struct('Layers', { data: start, width, height, stride, step }),
      data: start,
      width,
      height,
      stride,
      step,
      count,
    };
  }

  /** A plane of bytes, or of wider samples, with `margin` more on every side. */
  padded({ width, height }: Size, margin: number, sampleBytes = 1): Plane {
    const stride = sampleBytes * (width + 2 * margin + 16);
    const start = this.reserve(stride * (height + 2 * margin));
    return this.view(start + margin * (stride + sampleBytes), { width, height }, stride);
  }

  view(data: number, { width, height }: Size, stride = width): Plane {
    return { ref: this.struct('Plane', { data, width, height, stride }), data, width, height, stride };
  }

  allocate(module: WebAssembly.Module): void {
    const pages = Math.ceil(this.size / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.module = module;
    this.kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
    this.bytes = new Uint8Array(memory.buffer);
    this.floats = new Float32Array(memory.buffer);
    this.doubles = new Float64Array(memory.buffer);
    const words = new Uint32Array(memory.buffer);
    for (const [address, value] of this.words) words[address / 4] = value;
    this.kernels.setScratch(this.scratch);
  }

  /** Between planes with the same stride. */
  copyRows(from: Plane, to: Plane, { top, bottom }: Rows): void {
    this.bytes.copyWithin(
      to.data + top * to.stride,
      from.data + top * to.stride,
      from.data + bottom * to.stride,
    );
  }

  clear(plane: Plane | Layers): void {
    const later = 'step' in plane ? (plane.count - 1) * plane.step : 0;
    this.bytes.fill(0, plane.data - 8, plane.data + later + plane.stride * plane.height);
  }
}
