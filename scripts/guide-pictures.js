// Does the two jobs of docs/measure.md on generated clips, and keeps a screenshot of each. Needs a build.
// Run it with: npx tsx scripts/guide-pictures.js
import { cleanUp, launch } from '../test/support/browser.js';
import { writeAvi } from '../test/support/footage.js';
import { normal, paint, TAU, texture } from '../test/support/scenes.js';

const SIZE = { width: 480, height: 270, fps: 30 };
const gaussian = normal(1);
const wall = texture(SIZE, { contrast: 5, shortest: 14, longest: 90 })();
/** The share of a pixel that lies inside an outline, from its distance outside. */
const inside = (distance) => Math.max(0, Math.min(1, 0.5 - distance / 1.5));
const over = (behind, share, level) => behind + share * (level - behind);

function film(name, seconds, sceneAt) {
  const frames = Array.from({ length: 30 * seconds }, (_, at) =>
    paint(SIZE, { luma: sceneAt(at / 30), noise: gaussian }),
  );
  return writeAvi(name, SIZE, frames);
}

/** A string of one meter, which is 200 pixels long. */
function pendulum(time) {
  const angle = 0.3 * Math.exp(-time / 200) * Math.sin((TAU * time) / 2.006);
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  return (x, y) => {
    const [across, along] = [(x - 240) * cos - (y - 20) * sin, (x - 240) * sin + (y - 20) * cos];
    const string = over(170 + wall(x, y), along > 0 && along < 200 ? inside(Math.abs(across) - 0.5) : 0, 60);
    const stripes = 75 + 30 * Math.sin(across / 2.5) * Math.sin(along / 3);
    return over(over(string, inside(Math.hypot(across, along - 200) - 22), stripes), inside(y - 20), 70);
  };
}

/** A cantilever that takes a load from the second to the fourth second. */
function beam(time) {
  const load = Math.max(0, Math.min(1, (time - 2) / 2));
  const tipPx = 1.2 * load * load * (3 - 2 * load);
  return (x, y) => {
    const share = Math.max(0, (x - 70) / 360);
    const down = y - 135 - tipPx * share * share * (1.5 - share / 2);
    const marks = 205 - 130 * inside(Math.hypot(((x + 8) % 24) - 12, down) - 3.5);
    const bar = over(110 + wall(x, y), inside(Math.max(Math.abs(down) - 14, x - 430)), marks);
    return over(bar, inside(x - 70), 60 + 110 * inside(Math.hypot(x - 35, (y % 60) - 30) - 7));
  };
}

const app = await launch({ colorScheme: 'dark', viewport: { width: 1280, height: 1360 } });

async function measure(path, points, ruler, mm) {
  await app.start(path);
  await app.measured();
  await app.press('Pause');
  await app.page.getByRole('slider', { name: 'Position' }).press('Home');
  await app.see('0:00.00 /');
  for (const point of points) await app.point('Clean', point);
  await app.press('Scale');
  for (const [at, place] of ruler.entries()) {
    const [handle, picture] = [
      await app.page
        .getByRole('button', { name: `handle ${at + 1}` })
        .first()
        .boundingBox(),
      await app.picture('Clean').boundingBox(),
    ];
    const from = [
      (handle.x + handle.width / 2 - picture.x) / picture.width,
      (handle.y + handle.height / 2 - picture.y) / picture.height,
    ];
    await app.point('Clean', from, place);
  }
  await app.type('Its length', mm);
}

async function keep(name) {
  await app.page.waitForTimeout(1000);
  await app.page.waitForFunction(() => !document.querySelector('progress'));
  await app.page.evaluate(() => scrollTo(0, 0));
  await app.page.screenshot({ path: `docs/${name}.png` });
}

await measure(
  await film('pendulum.avi', 12, pendulum),
  [[0.5, 220 / 270]],
  [
    [0.5, 20 / 270],
    [0.5, 220 / 270],
  ],
  1000,
);
await app.choose('Frequency as', 'Period');
await app.choose('Fit', 'Damped sine');
await app.press('Scale');
await keep('pendulum');

await measure(
  await film('beam.avi', 7, beam),
  [
    [412 / 480, 0.5],
    [35 / 480, 90 / 270],
  ],
  [
    [70 / 480, 0.7],
    [430 / 480, 0.7],
  ],
  900,
);
await app.page.getByRole('switch', { name: 'Still reference' }).last().click();
await app.choose('Frequency as', 'Hz');
await keep('beam');
await app.close();
await cleanUp();
