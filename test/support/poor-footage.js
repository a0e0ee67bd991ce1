// The pulse meter on footage made worse in each of the ways that a real camera is.
import { scratchPath, writeY4m } from './browser.js';
import { clipPath, decode, ffmpeg } from './clips.js';
import { mean } from './measure.js';
import { beat, faceScene, SKIN, wander } from './people.js';
import { given, readings, wrong } from './readings.js';
import { timeline } from './scenes.js';

const SWAY = 'x=12+5*sin(2.1*t)+2*sin(7.3*t):y=12+5*sin(1.3*t)+2*sin(9.1*t)';

/** An ffmpeg filter, the H.264 quality, and the frame rate. */
const FAULTS = {
  'as it is': ['null', 10, 30],
  dark: ['lutyuv=y=16+(val-16)/3:u=128+(val-128)/3:v=128+(val-128)/3,noise=alls=6:allf=t', 18, 30],
  '15 fps': ['fps=15', 18, 15],
  compressed: ['null', 35, 30],
  moving: [`crop=iw-24:ih-24:${SWAY}:exact=1`, 18, 30],
};

function generated(tone, depth, bpm) {
  const size = { width: 320, height: 240, fps: 30 };
  const drift = wander(bpm, 0.05, 0.5);
  const scene = faceScene({
    size,
    skin: SKIN[tone],
    depth,
    pulse: beat(bpm),
    light: (time) => Array(3).fill(1 + 0.01 * drift(time)),
  });
  return [
    `generated, ${tone} skin`,
    writeY4m(
      `${tone}.y4m`,
      size,
      timeline({ fps: 30, seconds: 18 }).map(({ time }) => scene(time)),
    ),
    size,
    bpm,
  ];
}

/** One row for each source and fault, from a reading each second after the sixth. Wrong is over 4 a minute off. */
export async function poorFootage() {
  const sources = [
    ['real face', clipPath('face.mp4'), { width: 528, height: 592 }, 53],
    ['real wrist', clipPath('wrist.mp4'), { width: 640, height: 352 }, 56],
    generated('light', 0.004, 68),
    generated('dark', 0.002, 83),
  ];
  const rows = [];
  for (const [source, path, { width, height }, bpm] of sources) {
    for (const [fault, [filter, quality, fps]] of Object.entries(FAULTS)) {
      const size = fault === 'moving' ? { width: width - 24, height: height - 24 } : { width, height };
      ffmpeg(
        '-i',
        path,
        '-t',
        18,
        '-vf',
        filter,
        '-crf',
        quality,
        '-preset',
        'veryfast',
        '-threads',
        1,
        '-an',
        scratchPath('poor.mp4'),
      );
      const frames = decode(scratchPath('poor.mp4'), size);
      const times = timeline({ fps, seconds: frames.length / fps });
      const taken = (await readings({ kind: 'pulse', ...size }, (_, at) => frames[at], times)).slice(6);
      const error = mean(given(taken).map(({ hz }) => Math.abs(60 * hz - bpm)));
      rows.push({
        source,
        fault,
        asked: taken.length,
        given: given(taken).length,
        wrong: wrong(taken, bpm, 4).length,
        error,
      });
    }
  }
  return rows;
}
