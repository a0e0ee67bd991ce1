// One scene in every format that people bring.
import { mkdirSync, readFileSync } from 'node:fs';
import { scratchFile, scratchPath, writeY4m } from './browser.js';
import { ffmpeg } from './clips.js';
import { TAU } from './scenes.js';
import { film } from './vibration.js';

export const TWIN = { width: 160, height: 120, fps: 30, frames: 120, hz: 4.3 };
/** A flat patch of color, in fractions. */
export const PATCH = [0.85, 0.2];

export const FORMATS = {
  'twin.mp4': '-crf 10',
  'a.mp4': '-c:v mpeg4 -q:v 2',
  'a.avi': '-c:v mpeg4 -q:v 2',
  'b.avi': '-c:v libx264 -crf 10',
  'c.avi': '-c:v msmpeg4 -q:v 2',
  // With key frames alone, since Theora leaves out a frame that is much like the last.
  'd.mkv': '-c:v libtheora -q:v 10 -g 1',
  'd.ogv': '-c:v libtheora -q:v 10 -g 1',
  'e.MTS': '-c:v libx264 -crf 10 -g 40 -flags +ildct+ilme -top 1 -f mpegts',
  'f.mov': '-c:v prores -pix_fmt yuv422p10le',
  'g.mov': '-c:v mjpeg -q:v 2 -pix_fmt yuvj420p',
  'h.mkv': '-c:v ffv1',
  'i.MOV': '-c:v libx265 -x265-params log-level=none -crf 10 -tag:v hvc1 -pix_fmt yuv420p10le',
  'j.mpg': '-c:v mpeg2video -q:v 2',
  'k.gif': '-vf split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=none',
  'png/%d.png': '',
  'jpeg/%d.jpg': '-q:v 2',
  'tiff/%d.tif': '-pix_fmt rgb24',
};

let scene;

/** The file, or the folder of a set of pictures. */
export function makeTwin(name, options = FORMATS[name]) {
  if (!scene) {
    const moving = film([[() => [1, 0], (time) => 0.3 * Math.sin(TAU * TWIN.hz * time)]], {
      size: TWIN,
      fps: 30,
      count: TWIN.frames,
      noise: 1,
    });
    const plain = writeY4m(
      'plain.y4m',
      TWIN,
      Array.from(moving(), ({ frame }) => frame.slice()),
    );
    scene = scratchPath('scene.y4m');
    ffmpeg('-i', plain, '-vf', 'drawbox=112:0:48:48:0x3c78be:fill', scene);
  }
  const [first, pattern] = name.split('/');
  if (pattern) mkdirSync(scratchPath(first), { recursive: true });
  ffmpeg(
    '-i',
    scene,
    '-sws_flags',
    'accurate_rnd+full_chroma_int',
    ...options.split(' ').filter(Boolean),
    scratchPath(name),
  );
  return scratchPath(first);
}

export const PATCH_RGB = [0x3c, 0x78, 0xbe];

/** Files whose times mislead. */
export const MISTIMED = {
  'empty slots': () => {
    ffmpeg('-i', makeTwin('slots.mkv', '-c:v mjpeg -q:v 2'), '-c', 'copy', scratchPath('slots.avi'));
    return scratchPath('slots.avi');
  },
  'a rate that was asked for and not reached': () =>
    makeTwin('dim.mp4', '-crf 10 -movflags use_metadata_tags -metadata com.android.capture.fps=37.5'),
  'a rate that falls': () =>
    makeTwin('falls.mp4', '-crf 10 -vf select=lt(n\\,80)+not(mod(n\\,2)) -vsync vfr'),
  'an edit list that trims the end': () => {
    const bytes = readFileSync(makeTwin('edit.mp4', '-crf 10'));
    bytes.writeUInt32BE(3000, bytes.indexOf('elst') + 12);
    return scratchFile('edit.mp4', bytes);
  },
};
