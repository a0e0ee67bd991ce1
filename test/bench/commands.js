// The commands on long 1080p files. Memory is read from /proc, so this section needs Linux.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { scratchPath } from '../support/browser.js';
import { writeAvi } from '../support/footage.js';
import { toneInTheMiddle } from '../support/vibration.js';
import { face, machine } from './long-clips.js';
import { atLeast, atMost, heading, medians, row } from './report.js';

/** The highest resident memory so far of a process and its children, in megabytes. */
function peakMemory(pid) {
  try {
    const own = Number(/^VmHWM:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
    return children.reduce((sum, child) => sum + peakMemory(child), own);
  } catch {
    return 0;
  }
}

async function timed(program, ...args) {
  const start = performance.now();
  const child = spawn(program, args, { stdio: 'ignore' });
  let megabytes = 0;
  const sampling = setInterval(() => {
    megabytes = Math.max(megabytes, peakMemory(child.pid));
  }, 200);
  const [status] = await once(child, 'exit');
  clearInterval(sampling);
  if (status !== 0) throw new Error(`${args.join(' ')} ended with status ${status}.`);
  return { seconds: (performance.now() - start) / 1000, megabytes };
}

const eulerscope = (...args) => timed(process.execPath, 'lib/cli.js', ...args);

const decoding = (path) => timed('ffmpeg', '-v', 'error', '-i', path, '-f', 'null', '-');
const encoding = (path) =>
  timed(
    'ffmpeg',
    '-v',
    'error',
    '-y',
    '-i',
    path,
    ...'-preset veryfast -crf 16 -x264-params rc-lookahead=7:sync-lookahead=1'.split(' '),
    scratchPath('plain.mp4'),
  );
const magnify = (path) => ['magnify', path, scratchPath('out.mp4'), '--overwrite'];
const EIGHT_REGIONS = [1, 2, 3, 4, 5, 6, 7, 8].flatMap((at) => [
  '--region',
  [at / 10, 0.4, 64 / 1920, 64 / 1080].join(),
]);

export async function commands() {
  const [thing, person] = [machine()(10), face()(10)];
  heading('ten seconds of 1080p', 'seconds', 'over ffmpeg', 'peak, MB');
  for (const [name, args, yardstick, target] of [
    ['magnify, a face', magnify(person), encoding, 2],
    ['magnify, a machine', magnify(thing), encoding, 2],
    ['measure, a face', ['measure', person], decoding, 2.5],
    ['measure, a machine', ['measure', thing], decoding, 2.5],
    ['modes', ['modes', thing], decoding, 2.5],
    ['track, eight regions', ['track', thing, ...EIGHT_REGIONS], decoding, 1.5],
  ]) {
    const turns = [];
    while (turns.length < 5) {
      const [theirs, { seconds, megabytes }] = [await yardstick(args[1]), await eulerscope(...args)];
      turns.push([seconds, seconds / theirs.seconds, megabytes]);
    }
    const [seconds, ratio, megabytes] = medians(turns);
    row(name, seconds, atMost(ratio, target), atMost(megabytes, 600));
  }
  const [one, two] = [
    await timed('taskset', '-c', '0', process.execPath, 'lib/cli.js', ...magnify(thing)),
    await timed('taskset', '-c', '0,1', process.execPath, 'lib/cli.js', ...magnify(thing)),
  ];
  row('magnify, two cores over one', '', atLeast(one.seconds / two.seconds, 1.7), '');
}

export async function length() {
  heading('ten times the length', 'time', 'memory', 'peak, MB');
  const compare = async (name, short, long) => {
    const [first, second] = [await eulerscope(...short), await eulerscope(...long)];
    row(
      name,
      atMost(second.seconds / first.seconds, 11),
      atMost(second.megabytes / first.megabytes, 1.2),
      atMost(second.megabytes, 600),
    );
  };
  const tone = (count) => {
    const clip = toneInTheMiddle(count);
    return writeAvi(
      `tone-${count}.avi`,
      { ...clip, fps: 30 },
      Array.from(clip.frames(), ({ frame }) => frame.slice()),
    );
  };
  await compare(
    'measure, 9,000 small frames',
    ['measure', await tone(9000)],
    ['measure', await tone(90_000)],
  );
  const lasting = machine();
  await compare('measure, 10 s of 1080p', ['measure', lasting(10)], ['measure', lasting(100)]);
  await compare('modes, 10 s of 1080p', ['modes', lasting(10)], ['modes', lasting(100)]);
  for (const [name, clip] of Object.entries({ 'a machine': lasting, 'a face': face() }))
    await compare(`magnify, 10 s of ${name}`, magnify(clip(10)), magnify(clip(100)));
}
