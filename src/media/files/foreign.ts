// Formats that are known and not read, by their first bytes.
import { ProblemError } from '../problem.ts';
import type { Bytes } from './bytes.ts';

const IN_FIJI = 'Open it in Fiji (File, Import, Bio-Formats), and save it as a TIFF stack.';
const BY_SCRIPT = 'Save its frames as a TIFF stack, as with Python’s tifffile.imwrite.';

const FORMATS: [name: string, offset: number, signature: string | number[], wayOut: string][] = [
  ['a Nikon ND2 file', 0, [0xda, 0xce, 0xbe, 0x0a], IN_FIJI],
  ['JPEG 2000, or an older Nikon ND2 file', 4, 'jP  ', IN_FIJI],
  [
    'a Norpix SEQ file',
    0,
    [0xed, 0xfe, 0, 0],
    'Export it from StreamPix as an AVI or as numbered TIFF pictures.',
  ],
  ['a FLIR SEQ file', 0, 'FFF\0', 'Export it from FLIR’s program as an AVI or as numbered TIFF pictures.'],
  ['a Zeiss CZI file', 0, 'ZISRAWFILE', IN_FIJI],
  ['a Leica LIF file', 0, [0x70, 0, 0, 0], IN_FIJI],
  ['an Olympus OIR file', 0, 'OLYMPUSRAWFORMAT', IN_FIJI],
  ['a Hamamatsu DCIMG file', 0, 'DCIMG', IN_FIJI],
  ['a DICOM file', 128, 'DICM', IN_FIJI],
  ['a FITS file', 0, 'SIMPLE  =', IN_FIJI],
  ['a SER file', 0, 'LUCAM-RECORDER', 'Save it as an AVI with SER Player.'],
  ['a RED R3D file', 4, 'RED', 'Export it from REDCINE-X as ProRes or H.264.'],
  ['an HDF5 file', 1, 'HDF\r\n', BY_SCRIPT],
  ['a NumPy array', 1, 'NUMPY', BY_SCRIPT],
  ['a MATLAB file', 0, 'MATLAB ', 'Save its frames as a TIFF stack or an AVI, with imwrite or VideoWriter.'],
  ['a ZIP archive', 0, [0x50, 0x4b, 3, 4], 'Unpack it, and open what it holds.'],
  ['a gzip archive', 0, [0x1f, 0x8b, 8], 'Unpack it, and open what it holds.'],
];

export async function refuseForeign(file: Bytes): Promise<void> {
  const head = await file.read(0, 160);
  for (const [name, offset, signature, wayOut] of FORMATS) {
    const bytes = typeof signature === 'string' ? new TextEncoder().encode(signature) : signature;
    if (bytes.every((byte, at) => head[offset + at] === byte))
      throw new ProblemError(`It is ${name}, which Eulerscope does not read. ${wayOut}`);
  }
}
