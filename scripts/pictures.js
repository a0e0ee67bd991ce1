// Makes the README's screenshot and animation from the demo. Needs a build, and ffmpeg.
// Run it with: npx tsx scripts/pictures.js
import { cleanUp, launch } from '../test/support/browser.js';
import { ffmpeg } from '../test/support/clips.js';

const app = await launch({ colorScheme: 'dark', viewport: { width: 1280, height: 960 } });
await app.start('Try the demo');
await app.page.getByLabel('Breathing rate').getByText('15', { exact: true }).waitFor();
await app.page.screenshot({ path: 'docs/screenshot.png' });
await app.press('Record');
await app.see(/Recording: [6-9]\d/);
await app.press('Stop recording');
const { path } = await app.download('Save video');
// One beat is 25 frames, so the animation loops with no seam.
const filter =
  'trim=start_frame=10:end_frame=35,setpts=PTS-STARTPTS,fps=18,scale=880:-1,hqdn3d=4:4:2:2,split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=bayer:bayer_scale=4';
ffmpeg('-i', path, '-vf', filter, 'docs/demo.gif');
await app.close();
await cleanUp();
