// Before and after, a report and a study, on real machines.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFile, scratchPath } from '../support/browser.js';
import { clipPath, decode, ffmpeg, streamOf } from '../support/clips.js';
import { jsonOf, runWith } from '../support/command.js';
import { near } from '../support/matchers.js';
import { eventually, open } from '../support/page.js';

const shaker = (name) => clipPath(`shaker-${name}.mp4`);
const run = (...args) => runWith(process.env, args);

test('the shakers compare at a fifth, and the video shows that at one gain and in step', () => {
  const { pairs, isAligned } = jsonOf(
    'compare',
    shaker('2hz-500mv'),
    shaker('2hz-100mv'),
    '--video',
    'both.mp4',
    '--report',
    'both.html',
  );
  expect([isAligned, pairs[0]]).toMatchObject([
    true,
    {
      before: { hz: near(2, 0.01) },
      after: { hz: near(2, 0.01) },
      ratio: near(0.2, 0.1),
      exceedsError: true,
    },
  ]);
  expect(readFileSync(scratchPath('both.html'), 'utf8')).toMatch(/(79|80|81)% less/);

  // The height of the table's arm in each picture, as the centroid of its darkness.
  const size = streamOf(scratchPath('both.mp4'));
  const [before, after] = [0.15, 0.65].map((left) => {
    const heights = decode(scratchPath('both.mp4'), size, '-frames:v', 36).map((frame) => {
      let [sum, total] = [0, 0];
      for (let y = Math.round(0.33 * size.height); y < 0.52 * size.height; y++)
        for (let x = Math.round(left * size.width); x < (left + 0.03) * size.width; x++) {
          const darkness = Math.max(0, 60 - frame[y * size.width + x]);
          [sum, total] = [sum + darkness * y, total + darkness];
        }
      return sum / total;
    });
    return heights.map((height) => height - heights.reduce((a, b) => a + b) / heights.length);
  });
  const product = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
  expect(product(before, after) / product(before, before)).toEqual(near(0.2, 0.35));
});

test.each([
  ['a shifted crop', 'crop=iw-40:ih-30:26:8'],
  ['a turned and larger copy', 'rotate=0.08,scale=iw*1.5:-2,crop=iw-60:ih-50:50:8'],
])('a clip compares with %s of itself at 1, and no change is claimed', (_name, filter) => {
  ffmpeg(
    '-i',
    shaker('2hz-100mv'),
    '-vf',
    filter,
    '-crf',
    12,
    '-preset',
    'veryfast',
    scratchPath('moved.mp4'),
  );
  const { pairs } = jsonOf('compare', shaker('2hz-100mv'), 'moved.mp4');
  expect(pairs[0].ratio).toEqual(near(1, 0.1));
  expect(pairs.filter(({ exceedsError }) => exceedsError)).toEqual([]);
});

test('two scenes are not aligned, and the command says so and keeps its inputs', () => {
  const files = [shaker('72hz'), clipPath('guitar.mp4')];
  const { pairs, isAligned, notices } = jsonOf('compare', ...files);
  expect([isAligned, notices[0]]).toEqual([false, expect.stringMatching(/could not be aligned/)]);
  expect(pairs).toContainEqual(
    expect.objectContaining({
      before: expect.objectContaining({ hz: near(72, 0.01) }),
      after: null,
      ratio: null,
    }),
  );
  ffmpeg('-i', files[0], '-frames:v', 3, scratchPath('in.mp4'));
  expect(run('compare', files[0], 'in.mp4', '--video', 'in.mp4', '--overwrite').stderr).toMatch(
    /is the input/,
  );
});

test('modes gives one table for several files, with a row for a bad one', () => {
  const { stdout, status } = run('modes', shaker('72hz'), '=missing.mp4', '--rpm', 2160);
  const [header, ...rows] = stdout
    .trim()
    .split('\r\n')
    .map((row) => row.split(','));
  const cell = (name) => Number(rows[0][header.indexOf(name)]);
  expect([status, cell('Frequency (Hz)'), cell('Order of running speed'), cell('To (s)')]).toEqual([
    1,
    near(72, 0.01),
    2,
    near(2, 0.05),
  ]);
  expect(rows.at(-1).join()).toMatch(/^'=missing\.mp4,.*no such file/);
});

test('a study gives the same readings in another profile and through the commands', async () => {
  const [video, name] = [clipPath('guitar.mp4'), '=<i>String</i>'];
  const readings = async (app) => {
    await app.page.getByLabel('Markers at one frequency').waitFor({ timeout: 60_000 });
    await app.measured();
    const parts = [
      app.page.getByRole('list', { name: 'Modes' }),
      app.page.getByLabel('Markers at one frequency'),
      app.page.getByRole('list', { name: 'Places' }),
    ];
    return (await Promise.all(parts.map((part) => part.innerText()))).join('\n');
  };
  const first = await open();
  await first.start(video);
  await first.type('Capture rate', 600);
  await first.press('Pause');
  await first.press('Scale');
  await first.type('Its length', 100);
  await first.press('Scale');
  for (const x of [0.3, 0.7]) await first.point('Clean', [x, 0.5]);
  await first.page.getByLabel('Name of marker 1').fill(name);
  await first.page.getByText('Title, notes').click();
  await first.page.getByLabel('Notes', { exact: true }).fill('<script>alert(1)</script>');
  await first.see('See all');
  const wanted = await readings(first);
  expect(String((await first.download('Save markers as CSV')).bytes())).toContain(`1,'${name},`);
  const study = await first.download('Save study');

  const second = await open();
  await second.visit();
  await second.chooseFile([study.path, video]);
  await eventually(() => readings(second), 60_000).toBe(wanted);
  const report = scratchFile('report.html', (await second.download('Save report')).bytes());
  await second.chooseFile(scratchFile('cut.eulerscope', study.bytes().subarray(0, 200)));
  expect(await second.alert()).toMatch(/cut short/);
  expect(await readings(second)).toBe(wanted);
  for (const agrees of [false, true]) {
    second.page.agrees = agrees;
    await second.chooseFile([study.path, clipPath(agrees ? 'crane.mp4' : 'bridge.mp4')]);
    await second.see(agrees ? 'crane.mp4' : 'bridge.mp4');
    await second.picture('Clean').waitFor();
    await eventually(() => second.page.locator('button.marker').count()).toBe(agrees ? 2 : 0);
  }
  await second.page.goto(`file://${report}`);
  expect(await second.page.locator('script, i').count()).toBe(0);
  expect(await second.page.locator('body').innerText()).toMatch(
    /<script>alert.*=<i>String<\/i>.*600 fps, as given/s,
  );

  const { modes, markers, fps } = jsonOf('modes', video, '--study', study.path);
  const [hz, mm] = wanted.match(/[\d.]+/g).map(Number);
  expect([fps, modes[0].hz, modes[0].amplitudeMm, markers[0].name]).toEqual([
    near(600, 1e-3),
    near(hz, 1e-3),
    near(mm, 0.05),
    name,
  ]);
  const markerMm = Number(/Marker 2.*?([\d.]+) mm peak/s.exec(wanted)[1]);
  expect((markers[1].amplitudePx * modes[0].amplitudeMm) / modes[0].amplitudePx).toEqual(
    near(markerMm, 0.05),
  );
  expect(jsonOf('measure', video, '--study', study.path, '--capture-fps', 300).vibration.hz).toEqual(
    near(hz / 2, 0.01),
  );
  expect(run('track', video, '--study', study.path).stdout).toMatch(/^Time \(s\),'=<i>String<\/i> x \(mm\)/);
  expect(jsonOf('magnify', video, 'out.avi', '--study', study.path, '--end', 3).fps).toEqual(near(600, 1e-3));
}, 300_000);
