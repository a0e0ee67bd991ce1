// Memory over long runs. It is read from /proc, so these sections need Linux.
import { readdirSync, readFileSync } from 'node:fs';
import { launch, scratchPath } from '../support/browser.js';
import { ffmpeg } from '../support/clips.js';
import { seeded } from '../support/scenes.js';
import { camera } from './live.js';
import { atMost, heading, quantile, row } from './report.js';

/** Megabytes of anonymous and shared memory in all the processes of this run's browser. */
function browserMemory() {
  const processes = readdirSync('/proc').flatMap((pid) => {
    try {
      return [{ pid, status: readFileSync(`/proc/${pid}/status`, 'utf8') }];
    } catch {
      return [];
    }
  });
  const field = ({ status }, name) => Number(new RegExp(`^${name}:\\s+(\\d+)`, 'm').exec(status)?.[1] ?? 0);
  const below = (pid) =>
    processes
      .filter((each) => field(each, 'PPid') === Number(pid))
      .flatMap((each) => [each, ...below(each.pid)]);
  return (
    below(process.pid)
      .filter(({ status }) => /^Name:\s+chrom/.test(status))
      .reduce((sum, each) => sum + field(each, 'RssAnon') + field(each, 'RssShmem'), 0) / 1024
  );
}

export async function exportMemory() {
  const second = scratchPath('second.mp4');
  ffmpeg(
    '-f',
    'lavfi',
    '-i',
    'testsrc2=s=1920x1080:r=30:d=1',
    '-pix_fmt',
    'yuv420p',
    '-preset',
    'ultrafast',
    '-crf',
    26,
    second,
  );
  heading('1080p to MP4', 'peak, MB', 'frames a second', 'peak over 30 s');
  let first;
  for (const seconds of [30, 300]) {
    const path = scratchPath(`${seconds}.mp4`);
    ffmpeg('-stream_loop', seconds - 1, '-i', second, '-c', 'copy', path);
    const app = await launch({ onDisk: true });
    await app.start(path);
    // The meters treat short and long files differently, which would flatter the long one.
    await app.press('Controls');
    await app.page.getByText('Measuring', { exact: true }).click();
    await app.toggle('Meters and plots');
    let peak = 0;
    const sampling = setInterval(() => {
      peak = Math.max(peak, browserMemory());
    }, 500);
    const start = performance.now();
    await app.export({ timeout: 3_600_000 });
    clearInterval(sampling);
    first ??= peak;
    row(`${seconds} s`, peak, (30_000 * seconds) / (performance.now() - start), atMost(peak / first, 1.2));
    await app.close();
  }
}

export async function soak() {
  const [minutes, starts] = [10, 50];
  const app = await launch({ camera: camera(640, 480, 30), onDisk: true });
  const random = seeded(1);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  // A method turns off the controls that it does not use.
  const change = (role, action, name, values) => async () => {
    if (await app.page.getByRole(role, { name, exact: true }).isEnabled())
      await app[action](name, values && pick(values));
  };
  const choose = (...args) => change('combobox', 'choose', ...args);
  const type = (...args) => change('textbox', 'type', ...args);
  const helpers = ['Ignore changes of light', 'Ignore camera shake', 'Fade out large movement', 'Mirror'];
  const changes = [
    choose('Filter type', [
      'Gaussian (color)',
      'Laplacian (detail)',
      'Linear motion',
      'Phase (motion)',
      'Warp (motion)',
      'Flush (pulse)',
    ]),
    choose('Temporal filter', ['FFT', 'FFT, ideal mask', 'Butterworth']),
    choose('Resolution', ['Full', 'Half', 'Quarter']),
    type('Levels', [2, 3, 5, 8]),
    type('Amplification', [0, 30, 500]),
    type('Band high', [1, 2, 4]),
    () => change('switch', 'toggle', pick(helpers))(),
  ];
  const session = await app.context.newCDPSession(app.page);
  // Always in the same state: a new start with the default settings, and the page's garbage collected.
  async function level() {
    await app.press('Reset');
    await app.press('Stop');
    await app.press('Start camera');
    const samples = [];
    for (let sample = 0; sample < 12; sample++) {
      await session.send('HeapProfiler.collectGarbage');
      await app.page.waitForTimeout(1000);
      samples.push(browserMemory());
    }
    return quantile(samples.slice(5), 0.5);
  }
  const warnings = [];
  app.page.on('console', (message) => message.text().includes('VideoFrame') && warnings.push(message.text()));

  await app.start('Start camera');
  await app.press('Controls');
  const begun = performance.now();
  let early;
  for (let start = 1; start <= starts; start++) {
    do {
      await pick(changes)();
      await app.page.waitForTimeout(700);
    } while (performance.now() - begun < (60_000 * minutes * start) / starts);
    await app.press('Stop');
    await app.press('Start camera');
    await app.shown();
    if (start === starts / minutes) early = await level();
  }
  const late = await level();
  await app.press('Stop');
  await app.page.waitForTimeout(3000);
  heading(
    'after a minute, MB',
    'at the end, MB',
    'ratio',
    'workers left',
    'live tracks',
    'unclosed frames',
    'page errors',
  );
  const leaks = [app.page.workers().length, await app.liveTracks(), warnings.length, app.errors.length];
  row(early, late, atMost(late / early, 1.1), ...leaks.map((count) => atMost(count, 0)));
  await app.close();
}
