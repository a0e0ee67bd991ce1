// The production build in Chromium, with a file as the camera.
import { PRESET_NAMES } from '../../src/ui/controls/presets.ts';
import { launch, writeY4m } from '../support/browser.js';
import { probe } from '../support/clips.js';
import { difference, peak } from '../support/measure.js';
import { beat, faceScene } from '../support/people.js';
import { CORNER_COLORS, CORNERS, withEye } from '../support/ps3-eye/index.js';
import { atLeast, atMost, heading, quantile, row } from './report.js';

const SECONDS = 10;

export function camera(width, height, fps) {
  const scene = faceScene({ size: { width, height }, pulse: beat(60) });
  return writeY4m(
    `${width}x${height}@${fps}.y4m`,
    { width, height, fps },
    Array.from({ length: 30 }, (_, at) => scene(at / 30)),
  );
}

/** Notes when each amplified frame is drawn, and each long task. */
function instrument() {
  Object.assign(window, { drawn: [], longTasks: [] });
  const note = ({ startTime, detail }) => window.drawn.push(startTime - detail / 1000);
  new PerformanceObserver((list) => list.getEntriesByName('frame-drawn').forEach(note)).observe({
    type: 'mark',
  });
  new PerformanceObserver((list) => window.longTasks.push(...list.getEntries())).observe({
    type: 'longtask',
  });
}

/** Chromium stamps camera frames with the system's monotonic clock, which its own metrics also use. */
async function clockOffsetMs(app) {
  const session = await app.context.newCDPSession(app.page);
  await session.send('Performance.enable');
  const { metrics } = await session.send('Performance.getMetrics');
  await session.detach();
  return 1000 * metrics.find(({ name }) => name === 'NavigationStart').value;
}

/** Frames a second that the browser delivers and that the page processes, while `work` runs. */
async function rates(app, work = () => app.page.waitForTimeout(1000 * SECONDS)) {
  const read = () =>
    app.page.evaluate(async () => {
      const figures = document.querySelector('.figures');
      // Just after the figures change, so that they and the track's count are of the same moment.
      await new Promise((resolve) =>
        new MutationObserver(resolve).observe(figures, { subtree: true, characterData: true }),
      );
      const [dropped, taken] = /Dropped (\d+) of (\d+)/
        .exec(figures.textContent.replaceAll(',', ''))
        .slice(1);
      return [performance.now() / 1000, window.tracks.at(-1).stats.deliveredFrames, taken - dropped];
    });
  const before = await read();
  await work();
  const [seconds, delivered, processed] = (await read()).map((value, at) => value - before[at]);
  return { delivered: delivered / seconds, processed: processed / seconds };
}

async function start(preset, width, height, fps) {
  const app = await launch({ camera: camera(width, height, fps), init: instrument, onDisk: true });
  await app.start('Start camera', `preset=${preset}&camera=${width}x${height}@${fps}`);
  await app.page.waitForTimeout(5000);
  return app;
}

async function dragSliders(app) {
  await app.page.evaluate(() => window.longTasks.splice(0));
  for (const name of ['Amplification', 'Band high']) {
    const { x, y } = await app.page.getByRole('slider', { name }).boundingBox();
    await app.page.mouse.move(x + 8, y + 8);
    await app.page.mouse.down();
    for (const reach of [-40, 30, -20]) await app.page.mouse.move(x + reach, y + 8, { steps: 20 });
    await app.page.mouse.up();
  }
  return app.page.evaluate(() => window.longTasks.length);
}

export async function live() {
  heading(
    'preset',
    'mode',
    'delivered, fps',
    'share processed',
    'meters on over off',
    'delay, ms: median',
    '95th',
    'long tasks',
  );
  const modes = [
    ...['skin', 'chest', 'machine'].flatMap((preset) => [
      [preset, 320, 240, 187],
      [preset, 640, 480, 60],
    ]),
    ['skin', 1920, 1080, 30],
  ];
  for (const [preset, width, height, fps] of modes) {
    const app = await start(preset, width, height, fps);
    await app.page.evaluate(() => window.drawn.splice(0));
    const on = await rates(app);
    const offset = await clockOffsetMs(app);
    const delays = (await app.page.evaluate(() => window.drawn)).map((ms) => ms + offset);
    // A lowered resolution does not count as keeping up.
    const share = (await app.colors('Amplified')).width === width ? on.processed / on.delivered : 0;
    const longTasks = await dragSliders(app);
    await app.press('Controls');
    await app.page.getByText('Measuring', { exact: true }).click();
    await app.choose('Start from', PRESET_NAMES[preset]);
    await app.toggle('Meters and plots');
    await app.press('Controls');
    const off = await rates(app);
    row(
      preset,
      `${width}×${height}@${fps}`,
      on.delivered,
      atLeast(share, 0.99),
      atLeast(on.processed / off.processed, 0.95),
      atMost(quantile(delays, 0.5), Math.max(35, Math.round(2000 / fps))),
      quantile(delays, 0.95),
      atMost(longTasks, 0),
    );
    await app.close();
  }
}

/** The driver, the simulator and the pipeline share the machine. */
export async function eye() {
  heading(
    'simulated PS3 Eye',
    'sent, fps',
    'share processed',
    'worst color error',
    'error of the 41 Hz tone, %',
  );
  for (const mode of ['320x240@187', '640x480@75']) {
    const app = await launch({ ...withEye(), onDisk: true });
    await app.start('Connect a PS3 Eye', `camera=${mode}`);
    await app.see('Showing a vibration');
    await app.page.waitForTimeout(3000);
    const read = async () => {
      const [, dropped, sent] = /Dropped (\d+) of (\d+)/.exec((await app.text()).replaceAll(',', ''));
      return [performance.now() / 1000, dropped, sent];
    };
    const before = await read();
    await app.page.waitForTimeout(2000 * SECONDS);
    const [seconds, dropped, sent] = (await read()).map((value, at) => value - before[at]);
    const isFull = mode.startsWith((await app.colors('Amplified')).width);
    const { rgb } = await app.colors('Clean', CORNERS);
    const hz = Number.parseFloat(await app.readout('Vibration frequency'));
    const isTarget = mode.endsWith('187');
    const share = isFull ? 1 - dropped / sent : 0;
    row(
      mode,
      sent / seconds,
      isTarget ? atLeast(share, 0.99) : share,
      atMost(peak(difference(rgb.flat(), CORNER_COLORS)), 5),
      // At 75 fps it is an alias.
      isTarget ? atMost(100 * Math.abs(hz / 41 - 1), 0.5) : '',
    );
    await app.close();
  }
}

export async function recording() {
  heading(
    '320×240@187',
    'frames in file',
    'delivered, fps',
    'kept, fps',
    'share of delivered',
    'share of 187',
  );
  for (const recipe of ['Classic SlowMo.avi', 'Your own']) {
    const app = await start('pulse', 320, 240, 187);
    await app.press('Controls');
    await app.page.getByText('Recording', { exact: true }).click();
    await app.choose('Recipe', recipe);
    await app.type('Length', 3750);
    await app.press('Controls');
    await app.page.waitForTimeout(3000);
    await app.press('Record');
    const { delivered } = await rates(app, () => app.page.waitForTimeout(19_000));
    await app.see('frames kept', 120_000);
    const kept = Number(/([\d.]+) fps measured/.exec(await app.text())[1]);
    const { frames } = probe((await app.download('Save video')).path);
    row(
      recipe === 'Your own' ? 'side by side, MP4' : recipe,
      String(frames),
      delivered,
      kept,
      atLeast(kept / delivered, 0.99),
      atLeast(kept / 187, 0.9),
    );
    await app.close();
  }
}
