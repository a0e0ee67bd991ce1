// What programs ask of release 5d4e1cd and later: `findModes`, the commands, and the links and presets that it added.
import { spawnSync } from 'node:child_process';
import { scratchPath } from '../support/browser.js';
import { writeAvi } from '../support/footage.js';
import { TAU } from '../support/scenes.js';
import { film } from '../support/vibration.js';

export const SIZE = { width: 96, height: 64 };
export const frames = film([[(x) => [Number(x < 48), 0], (time) => 0.1 * Math.sin(TAU * 7 * time)]], {
  size: SIZE,
  fps: 30,
  count: 200,
});

export const LATER_LINKS = [
  'auto=true',
  'auto=false',
  'auto=true&captureFps=240',
  'preset=skin',
  'preset=chest',
  'preset=machine&method=flush',
];

export const COMMAND_LINES = [
  'measure IN --json',
  'measure IN --capture-fps 300 --region 0,0,0.5,1 --json',
  'modes IN --json',
  'magnify IN OUT --overwrite --auto --json',
  'magnify IN OUT --overwrite --preset chest --amplification=12 --low 5 --high 9 --no-stabilize --resolution half --json',
];

export const inputFile = () =>
  writeAvi(
    'in.avi',
    { ...SIZE, fps: 30 },
    Array.from(frames(), ({ frame }) => frame.slice()),
  );

const summarize = (_key, value) =>
  ArrayBuffer.isView(value) ? value.constructor.name : typeof value === 'function' ? 'function' : value;

/** As JSON would hold it, with arrays of samples and functions by their kind. */
export const plain = (value) => JSON.parse(JSON.stringify(value, summarize));

export async function commandAnswer(cli, line) {
  const files = { IN: await inputFile(), OUT: scratchPath('out.avi') };
  return JSON.parse(
    spawnSync(process.execPath, [cli, ...line.split(' ').map((word) => files[word] ?? word)]).stdout,
    (key, value) => (key === 'file' ? 'a path' : value),
  );
}

export async function modesAnswer({ findModes }) {
  const analysis = await findModes({ ...SIZE, frames, frameCount: 200, captureFps: 60 });
  const picture = await analysis.render(0, { timestamp: 0, amplification: 10 });
  return plain({ ...analysis, pictureBytes: picture.length, aliases: analysis.matchAliases(analysis, 20) });
}
