// The commands on long 1080p files. Memory is read from /proc, so this section needs Linux.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { scratchPath } from '../support/browser.js';
import { clipPath, ffmpeg } from '../support/clips.js';
import { atMost, heading, quantile, row } from './report.js';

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
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'inherit'] });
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

/** Makes files of any length from five seconds of the compressor, at 1080p and 30 fps. */
function looped(encoding) {
  const piece = scratchPath('piece.mp4');
  const enlarged = '-vf scale=1920:1080,setpts=N/30/TB -r 30 -frames:v 150 -an';
  ffmpeg('-i', clipPath('compressor-240fps.mp4'), ...`${enlarged} ${encoding}`.split(' '), piece);
  return (seconds) => {
    const path = scratchPath(`${seconds}.mp4`);
    ffmpeg('-stream_loop', seconds / 5 - 1, '-i', piece, '-c', 'copy', path);
    return path;
  };
}

export async function modesCommand() {
  const lasting = looped('-c:v libx264 -preset veryfast -crf 18');
  heading('modes, 1080p H.264', 'seconds', 'over ffmpeg’s decoding', 'peak, MB', 'time over 10 s', 'memory');
  let first;
  for (const seconds of [10, 100]) {
    const path = lasting(seconds);
    const turns = [];
    while (turns.length < 3)
      turns.push([
        await timed('ffmpeg', '-v', 'error', '-i', path, '-f', 'null', '-'),
        await eulerscope('modes', path),
      ]);
    const [decoding, ours] = [0, 1].map((side) => {
      const median = (key) =>
        quantile(
          turns.map((turn) => turn[side][key]),
          0.5,
        );
      return { seconds: median('seconds'), megabytes: median('megabytes') };
    });
    first ??= ours;
    row(
      `${seconds} s`,
      ours.seconds,
      atMost(ours.seconds / decoding.seconds, 4),
      ours.megabytes,
      atMost(ours.seconds / first.seconds, 11),
      atMost(ours.megabytes / first.megabytes, 1.2),
    );
  }
}

export async function magnifyCommand() {
  const lasting = looped('-c:v mpeg4 -q:v 4');
  heading('magnify, 1080p MPEG-4', 'frames a second', 'peak, MB', 'peak over 30 s');
  let first;
  for (const seconds of [30, 300]) {
    const ours = await eulerscope('magnify', lasting(seconds), scratchPath('out.mp4'), '--overwrite');
    first ??= ours;
    row(
      `${seconds} s`,
      (30 * seconds) / ours.seconds,
      atMost(ours.megabytes, 1000),
      atMost(ours.megabytes / first.megabytes, 1.1),
    );
  }
}
