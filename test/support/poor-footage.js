// The pulse meter on footage made worse in each of the ways that a real camera is.
import { scratchPath, writeY4m } from './browser.js';
import { clipPath, decode, ffmpeg, streamOf } from './clips.js';
import { beat, faceScene, SKIN, wander } from './people.js';
import { given, readings } from './readings.js';
import { timeline } from './scenes.js';

/** An ffmpeg filter, and the H.264 quality where compression is the fault. */
const FAULTS = {
  'as it is': [],
  'half size': ['scale=trunc(iw/4)*2:trunc(ih/4)*2'],
  '15 fps': ['fps=15'],
  'dim and noisy': ['lutyuv=y=16+(val-16)*0.4:u=128+(val-128)*0.4:v=128+(val-128)*0.4,noise=alls=6:allf=t'],
  'darker skin': ['colorchannelmixer=rr=0.55:gg=0.45:bb=0.4'],
  'small in the frame': ['scale=trunc(iw/6)*2:trunc(ih/6)*2,pad=960:540:500:200:0x506070'],
  'CRF 28': ['null', 28],
};

/** How a copy is kept: its file and options. A camera's frames come uncompressed. */
const KEEPING = {
  'one fault': (crf) => (crf ? ['poor.mp4', `-crf ${crf}`] : ['poor.y4m', '-f yuv4mpegpipe']),
  'then encoded fast': (crf = 18) => ['poor.mp4', `-crf ${crf} -preset veryfast`],
};
export const WAYS_KEPT = Object.keys(KEEPING);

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
    bpm,
  ];
}

function worsened(original, [filter, crf], way, seconds) {
  if (!filter) return original;
  const [name, options] = KEEPING[way](crf);
  const path = scratchPath(name);
  ffmpeg(
    '-i',
    original,
    ...`-t ${seconds} -vf ${filter} ${options} -pix_fmt yuv420p -threads 1 -an`.split(' '),
    path,
  );
  return path;
}

export const realPeople = () => [
  ['face', clipPath('face.mp4'), 53],
  ['woman', clipPath('woman.mp4'), 65],
  ['wrist', clipPath('wrist.mp4'), 56],
];

export const everyone = () => [...realPeople(), generated('dark', 0.002, 83)];

/** One row for each source and fault, from a reading each second from the seventh. `errors` are those given, a minute. */
export async function poorFootage(sources, way, seconds = 30) {
  const rows = [];
  for (const [source, original, bpm] of sources)
    for (const [fault, recipe] of Object.entries(FAULTS)) {
      const path = worsened(original, recipe, way, seconds);
      const { width, height, fps } = streamOf(path);
      const frames = decode(path, { width, height }, '-t', seconds);
      const times = timeline({ fps, seconds: frames.length / fps });
      const taken = (await readings({ kind: 'pulse', width, height }, (_, at) => frames[at], times)).slice(6);
      rows.push({
        source,
        fault,
        asked: taken.length,
        errors: given(taken).map(({ hz }) => Math.abs(60 * hz - bpm)),
      });
    }
  return rows;
}
