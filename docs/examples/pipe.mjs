// Magnifies raw I420 video between two ffmpeg processes. Usage: node pipe.mjs WIDTH HEIGHT FPS
import { pipeline } from 'node:stream/promises';
import { createMagnifier } from 'eulerscope';

const [width, height, fps] = process.argv.slice(2).map(Number);
const magnifier = await createMagnifier({ width, height, preset: 'pulse' });
const frame = new Uint8Array(width * height + 2 * Math.ceil(width / 2) * Math.ceil(height / 2));

async function* magnify(chunks) {
  let filled = 0;
  let index = 0;
  for await (const chunk of chunks) {
    for (let used = 0; used < chunk.length; ) {
      const count = chunk.copy(frame, filled, used);
      used += count;
      filled = (filled + count) % frame.length;
      // A copy, because the result is valid only until the next call.
      if (filled === 0) yield magnifier.process(frame, (index++ * 1e6) / fps).slice();
    }
  }
}

await pipeline(process.stdin, magnify, process.stdout);
magnifier.dispose();
