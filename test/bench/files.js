// A file in the page: how soon its effect shows, and what a second core gains. It needs Linux's taskset.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { launch } from '../support/browser.js';
import { face, machine } from './long-clips.js';
import { atLeast, atMost, heading, medians, row } from './report.js';

const SECONDS = 60;

/** Keeps the meters' progress, which the page hides while it prepares an effect. */
function keepProgress() {
  const Original = Worker;
  window.share = 0;
  window.Worker = class extends Original {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', ({ data }) => {
        if (data.serial) window.share = data.progress ?? 1;
      });
    }
  };
}

/** Resolves with the meters' progress once the two pictures differ. */
async function firstEffect() {
  const context = new OffscreenCanvas(1920, 1).getContext('2d', { willReadFrequently: true });
  const oneRow = (canvas) => {
    context.drawImage(canvas, 0, canvas.height >> 2, canvas.width, 1, 0, 0, 1920, 1);
    return context.getImageData(0, 0, 1920, 1).data.join();
  };
  for (;;) {
    const [clean, shown] = [...document.querySelectorAll('.picture > canvas')].map(oneRow);
    if (clean !== shown) return window.share;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

const secondsOf = async (work) => {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
};

/** The browser inherits this process's cores. */
const limitCores = (count) => execFileSync('taskset', ['-apc', `0-${count - 1}`, String(process.pid)]);

async function wholeJob(path, cores) {
  limitCores(cores);
  const app = await launch({ onDisk: true });
  await app.visit();
  const measuring = await secondsOf(async () => {
    await app.chooseFile(path);
    await app.shown();
    await app.press('Pause');
    await app.see(/^Showing a/, 300_000);
    await app.page.locator('.finding progress').waitFor({ state: 'detached', timeout: 300_000 });
  });
  const exporting = await secondsOf(() => app.export({ timeout: 600_000 }));
  await app.close();
  limitCores(cpus().length);
  return measuring + exporting;
}

export async function files() {
  const clips = Object.entries({ 'a face': face(), 'a machine': machine() });
  heading(`${SECONDS} s of 1080p`, 'first effect after, s', 'seconds of the clip read by then');
  const firsts = [];
  for (const [name, lasting] of clips) {
    const app = await launch({ init: keepProgress, onDisk: true });
    const path = lasting(SECONDS);
    await app.visit();
    let share;
    const seconds = await secondsOf(async () => {
      await app.chooseFile(path);
      await app.shown();
      share = await app.page.evaluate(firstEffect);
    });
    // Reading is the first 95% of the progress.
    row(name, seconds, atMost((SECONDS * share) / 0.95, Math.max(10, SECONDS / 10)));
    firsts.push(seconds);
    await app.close();
  }
  console.log(`\nA machine over a face: ${atMost(firsts[1] / firsts[0], 1.3)}\n`);
  heading('open and export 10 s of 1080p', 'one core, s', 'two cores, s', 'speed-up');
  for (const [name, lasting] of clips) {
    const path = lasting(10);
    const turns = [];
    while (turns.length < 3) {
      const [one, two] = [await wholeJob(path, 1), await wholeJob(path, 2)];
      turns.push([one, two, one / two]);
    }
    const [one, two, ratio] = medians(turns);
    row(name, one, two, atLeast(ratio, 1.7));
  }
}
