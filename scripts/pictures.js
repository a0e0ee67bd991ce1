// Makes the README's screenshot and animation from the demo. Needs a build, and ffmpeg.
// Run it with: npx tsx scripts/pictures.js
import { writeFileSync } from 'node:fs';
import { cleanUp, launch, scratchFile } from '../test/support/browser.js';
import { ffmpeg } from '../test/support/clips.js';

const app = await launch({ colorScheme: 'dark', viewport: { width: 1280, height: 1040 } });
await app.start('Try the demo');
await app.page.getByLabel('Breathing rate').getByText('15', { exact: true }).waitFor();
// Of several moments, the one at which the brow is least green.
const { x, y, width, height } = await app.picture('Amplified').boundingBox();
const brow = `format=rgb24,crop=1:1:${Math.round(x + 0.42 * width)}:${Math.round(y + 0.27 * height)}`;
const shots = [];
for (let shot = 0; shot < 10; shot++) shots.push(await app.page.screenshot());
const greens = shots.map(
  (png) => ffmpeg('-i', scratchFile('shot.png', png), '-vf', brow, '-f', 'rawvideo', '-')[1],
);
writeFileSync('docs/screenshot.png', shots[greens.indexOf(Math.min(...greens))]);
await app.press('Record');
await app.see(/Recording: [6-9]\d/);
await app.press('Stop recording');
const { path } = await app.download('Save video');
// One beat is 25 frames, so the animation loops with no seam.
const filter =
  'trim=start_frame=10:end_frame=35,setpts=PTS-STARTPTS,fps=18,scale=880:-1,hqdn3d=4:4:2:2,split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=bayer:bayer_scale=4';
ffmpeg('-i', path, '-vf', filter, 'docs/demo.gif');

// The fan at the far end of its swing, as it is and by the two methods.
const fans = [];
for (const link of ['preset=machine&amplification=0', 'preset=vibration&limit=false', 'preset=machine']) {
  await app.start('Try the demo', `${link}&amplification=100&low=6&high=8`);
  await app.page.waitForTimeout(3000);
  const png = await app.picture('Amplified').evaluate(async (canvas) => {
    const context = new OffscreenCanvas(200, 220).getContext('2d');
    let best = { change: -1 };
    for (let look = 0; look < 40; look++) {
      await new Promise((resolve) => setTimeout(resolve, 35));
      context.drawImage(canvas, -416, -210);
      const rim = context.getImageData(168, 66, 14, 40).data.reduce((sum, level) => sum + level);
      if (rim > best.change) best = { change: rim, blob: context.canvas.convertToBlob() };
    }
    return [...new Uint8Array(await (await best.blob).arrayBuffer())];
  });
  fans.push('-i', scratchFile(`fan-${fans.length}.png`, Uint8Array.from(png)));
}
ffmpeg(
  ...fans,
  '-filter_complex',
  'hstack=3,scale=iw*1.5:-1:flags=lanczos,format=rgb24',
  '-pred',
  'mixed',
  'docs/warp.png',
);
await app.close();
await cleanUp();
