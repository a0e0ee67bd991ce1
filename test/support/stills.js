// Still scenes in the colors of skin, with a sensor's noise, after H.264.
import { scratchPath } from './browser.js';
import { clipPath, decode, ffmpeg } from './clips.js';

const SIZE = { width: 320, height: 240 };
const PICTURES = [
  ['woman', 'crop=260:300:380:0'],
  ['wrist', 'crop=640:80:0:272'],
  ['wrist', 'null'],
  ['face', 'null'],
  ['pendulum', 'null'],
];

/** Twenty seconds. The picture, the noise, the quality and the keyframes all go by the seed. */
export function stillScene(seed) {
  const [name, crop] = PICTURES[seed % PICTURES.length];
  const pick = (...choices) => choices[seed % choices.length];
  const filter = `trim=end_frame=1,${crop},scale=320:240,loop=-1:1,setpts=N/30/TB,noise=alls=${pick(3, 6, 4, 8, 2, 5)}:allf=t:all_seed=${seed}`;
  const coding = `-r 30 -t 20 -crf ${pick(18, 23, 28)} -preset ${pick('veryfast', 'medium')} -g ${pick(30, 60, 250, 12, 15, 48, 24)} -threads 1 -an`;
  ffmpeg('-i', clipPath(`${name}.mp4`), '-vf', filter, ...coding.split(' '), scratchPath('still.mp4'));
  return { ...SIZE, fps: 30, frames: decode(scratchPath('still.mp4'), SIZE) };
}
