import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { Inbox, type Printed } from '../../media/formats/ffmpeg/runner.ts';
import { encoderFailure, type Ffmpeg } from './ffmpeg.ts';

/** Some versions log these and still exit with 0. */
const WRITE_ERROR = /Error (writing|closing)|No space left|av_interleaved_write_frame/;

const running = new Set<ChildProcess>();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

/** Whether the path has an ffmpeg that takes our options and has our encoders. */
export function hasSystemFfmpeg(): boolean {
  const { stdout } = spawnSync('ffmpeg', ['-hide_banner', '-vsync', 'passthrough', '-encoders'], {
    encoding: 'utf8',
  });
  return ['libx264', 'libvpx'].every((name) => stdout?.includes(name));
}

function start(args: readonly string[]) {
  const child = spawn('ffmpeg', ['-nostdin', '-y', ...args]);
  running.add(child);
  child.on('close', () => running.delete(child));
  return child;
}

/** `input` is an absolute path. With `file:` before it, no name is taken for an address or a flag. */
export function systemFfmpeg(input: string): Ffmpeg {
  return {
    input: `file:${input}`,
    output: 'pipe:1',
    canWait: true,
    async *run(args) {
      const child = start(args);
      const inbox = new Inbox<Printed>();
      createInterface(child.stderr).on('line', (line) => inbox.put(line));
      child.stdout.on('data', (bytes) => {
        child.stdout.pause();
        inbox.put(bytes);
      });
      child.on('close', () => inbox.end());
      try {
        for await (const printed of inbox) {
          if (typeof printed !== 'string') child.stdout.resume();
          yield printed;
        }
      } finally {
        child.kill('SIGKILL');
        child.stdout.destroy();
      }
    },
    encode(file, args) {
      const child = start(args('pipe:0', `file:${file}`));
      let lastLine = '';
      let writeError: string | undefined;
      createInterface(child.stderr).on('line', (line) => {
        lastLine = line;
        if (WRITE_ERROR.test(line)) writeError ??= line;
      });
      // A broken pipe is reported through the exit code.
      child.stdin.on('error', () => {});
      const closed = once(child, 'close');
      const finish = async () => {
        child.stdin.end();
        if ((await closed)[0] !== 0 || writeError) throw encoderFailure(writeError ?? lastLine);
      };
      return {
        async feed(bytes) {
          if (await new Promise((resolve) => child.stdin.write(bytes, resolve))) await finish();
        },
        finish,
      };
    },
    close() {},
  };
}
