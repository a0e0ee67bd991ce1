// The share of the stated gain that a real movement gets, by tracking it before and after.
import { rmSync } from 'node:fs';
import { scratchFile } from '../support/browser.js';
import { python } from '../support/python.js';

const SCORED_FRAMES = 480;
/** The targets. */
export const SHARES = { file: [0.8, 1.2], loop: [0.8, 1.2], live: [0.7, 1.3] };

/** For each list of frames that is shown in the place of `clean`: its gain, and how far still parts moved. */
export function delivered({ width, height }, { fps, hz, region }, clean, ...shown) {
  const paths = [clean, ...shown].map((frames, at) =>
    scratchFile(`${at}.gray`, Buffer.concat(frames.map((frame) => frame.subarray(0, width * height)))),
  );
  const scores = JSON.parse(python('delivered.py', width, height, fps, hz, region, ...paths));
  for (const path of paths) rmSync(path);
  return scores;
}

/** With Auto's settings: the clip as a file, its mode's loop if it lists one, and frame by frame once that has settled. */
export async function sharesOfGain(library, { clip, all }, answer, settings) {
  const { amplification } = settings;
  const shareOf = (score) =>
    score && {
      share: score.gain / (1 + amplification),
      toneShare: score.toneGain / (1 + amplification),
      still: score.still,
    };
  const opening = all.slice(0, SCORED_FRAMES);
  const file = [];
  for await (const { frame } of library.magnifyClip({ ...clip, ...settings }))
    if (file.push(frame) === opening.length) break;

  const analysis = await library.findModes(clip);
  const mode = analysis.modes.findIndex(({ hz }) => Math.abs(hz / answer.hz - 1) < 0.05);
  const moments = mode < 0 ? [] : clip.frames().slice(0, opening.length);
  const loop = await Promise.all(
    moments.map(({ timestamp }) => analysis.render(mode, { timestamp, amplification })),
  );
  const [asFile, asLoop] = delivered(clip, answer, opening, file, ...(mode < 0 ? [] : [loop]));
  // A loop leaves out whatever else happens in the clip, so its still parts are held against its own first frame.
  if (asLoop) asLoop.still = asLoop.stillAlone;

  const magnifier = await library.createMagnifier({ width: clip.width, height: clip.height, ...settings });
  const settled = Math.max(all.length >> 1, all.length - SCORED_FRAMES);
  const live = clip.frames().flatMap(({ frame, timestamp }, at) => {
    const shown = magnifier.process(frame, timestamp);
    return at < settled ? [] : [shown.slice()];
  });
  const [asLive] = delivered(clip, answer, all.slice(settled), live);
  return { file: shareOf(asFile), loop: shareOf(asLoop), live: shareOf(asLive) };
}
