import { beforeAll, expect, test } from 'vitest';
import { CHEEK, FACE, faceFrames, writeAvi } from '../support/footage.js';
import { strongestTone, toneAmplitude } from '../support/measure.js';
import { eventually, open } from '../support/page.js';
import { blankFrame, seeded } from '../support/scenes.js';

let face;
beforeAll(async () => {
  face = await writeAvi('face.avi', FACE, faceFrames());
});

const query = (app) => Object.fromEntries(new URL(app.page.url()).searchParams);
const reading = async (app, name) => Number.parseFloat(await app.readout(name));

test('each preset has a plain effect on the demo, and the meters read its known rates', async () => {
  const app = await open();
  await app.start('Try the demo');
  const gain = async (box, hz, seconds) => {
    const { Clean, Amplified } = await app.watchGreen(box, seconds);
    return toneAmplitude(Amplified, hz) / toneAmplitude(Clean, hz);
  };
  await app.see('Showing a pulse');
  expect(await gain([0.32, 0.33, 0.11, 0.2], 1.2, 5)).toBeGreaterThan(20);
  await app.page.keyboard.press('2');
  // The upper edge of one stripe.
  expect(await gain([0.34, 374 / 480, 0.07, 15 / 480], 0.25, 12)).toBeGreaterThan(4);
  await app.page.keyboard.press('3');
  // The left edge of the fan's pole.
  expect(await gain([502 / 640, 372 / 480, 14 / 640, 16 / 480], 7, 3)).toBeGreaterThan(3);
  await eventually(() => reading(app, 'Pulse rate')).toBe(72);
  await eventually(() => reading(app, 'Breathing rate')).toBe(15);
  await eventually(() => reading(app, 'Vibration frequency')).toBeCloseTo(7, 1);
  await app.see('not medical measurements');
});

test('a link reproduces a view, and a bad value gets a notice and the default', async () => {
  const app = await open();
  await app.start('Try the demo', 'preset=breathing&amplification=33&view=wipe&levels=<img src=x>');
  await app.see('levels must be a whole number from 0 to 8, not "<img src=x>"');
  await app.see('Amplified up to ×34');
  await app.type('Band high', '0,8');
  await eventually(() => query(app)).toEqual({
    preset: 'breathing',
    amplification: '33',
    view: 'wipe',
    high: '0.8',
  });
});

test('settings persist, a link overrides them, and reset clears them', async () => {
  const app = await open();
  await app.start('Try the demo', 'preset=machine');
  await app.type('Amplification', 123);
  await app.start('Try the demo', 'preset=pulse');
  await app.see('Amplified ×60');
  await app.start('Try the demo');
  await app.see('Amplified ×124');
  await app.press('Controls');
  await app.press('Reset');
  await app.start('Try the demo');
  await app.see('Not magnified');
});

test('settings past the memory limit are refused with advice, and the picture goes on', async () => {
  const app = await open();
  await app.start('Try the demo', 'levels=0&history=2048');
  expect(await app.alert()).toMatch(/limit is 1 GiB.*lower history/);
  await app.press('Controls');
  await app.type('Levels', 4);
  await app.page.getByRole('alert').waitFor({ state: 'detached' });
});

test('a region, drawn with the pointer and moved with keys, confines the effect only when asked to', async () => {
  const app = await open();
  await app.start(face, 'preset=pulse&view=change');
  await app.point('Amplified', [0.5, 0.2], [0.8, 0.8]);
  await app.button('Region 1, handle 1').press('Shift+ArrowRight');
  const rounded = (key) =>
    query(app)
      [key]?.split(',')
      .map((share) => Number(share).toFixed(2))
      .join();
  await eventually(() => rounded('measure')).toBe('0.51,0.20,0.30,0.60');
  const swing = async (box) => strongestTone((await app.watchGreen(box, 2)).Amplified, 0.7, 1.2).amplitude;
  await eventually(() => swing([0.35, 0.4, 0.1, 0.2])).toBeGreaterThan(8);
  await app.toggle('Confine the effect to region 1');
  await eventually(() => rounded('region')).toBe('0.51,0.20,0.30,0.60');
  expect(await swing([0.57, 0.4, 0.1, 0.2])).toBeGreaterThan(8);
  expect(await swing([0.35, 0.4, 0.1, 0.2])).toBeLessThan(0.01);
});

test('Auto lands on the pulse, and the band can be dragged on the spectrum', async () => {
  const app = await open();
  await app.start(face, 'preset=vibration');
  await app.press('Auto');
  await app.see(/Showing a pulse of 5[34] /);
  // The file waits until its effect has been worked out.
  await eventually(
    async () => strongestTone((await app.watchGreen(CHEEK, 2.5)).Amplified, 0.6, 3).amplitude,
  ).toBeGreaterThan(5);

  const peak = app.page.getByRole('button', { name: /^0\.(9|89).* Hz$/ });
  await peak.click();
  await eventually(() => Number(query(app).high)).toBeCloseTo(1.035, 1);
  const { x, y, width, height } = await app.page.locator('.band-surface').boundingBox();
  await app.page.mouse.move(x + 0.5 * width, y + height / 2);
  await app.page.mouse.down();
  await app.page.mouse.move(x + 0.75 * width, y + height / 2, { steps: 3 });
  await app.page.mouse.up();
  await eventually(() => [query(app).low, query(app).high].map(Math.round)).toEqual([2, 3]);

  const rows = (await app.download('Save spectrum as CSV')).bytes().toString().trimEnd().split('\r\n');
  expect(rows[0]).toBe('Frequency (Hz),Skin color amplitude (%)');
  const [strongest] = rows
    .slice(1)
    .map((row) => row.split(',').map(Number))
    .sort((a, b) => b[1] - a[1]);
  expect(strongest[0]).toBeCloseTo(0.9, 1);
});

test('a dark, still scene gets a hint, and Auto says there is no signal', async () => {
  const app = await open();
  await app.start(
    await writeAvi('dark.avi', FACE, Array(200).fill(blankFrame(FACE).fill(25, 0, 320 * 240))),
    'low=20&high=30',
  );
  await app.see('Too dark: noise');
  await app.see('frame rate is too low for this band');
  await app.press('Auto');
  await app.see('Nothing found');
});

test('settings changed at random, while playing and exporting, break nothing and do not reach the export', async () => {
  const app = await open();
  const random = seeded(5);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const shuffle = async () => {
    for (let round = 0; round < 6; round++) {
      await app.choose(
        'Filter type',
        pick(['Gaussian (color)', 'Laplacian (detail)', 'Linear motion', 'Phase (motion)']),
      );
      await app.choose('Temporal filter', pick(['FFT', 'FFT, ideal mask', 'Butterworth']));
      await app.choose('Resolution', pick(['Full', 'Half', 'Quarter']));
      await app.type('Levels', pick([1, 3, 8]));
      await app.type('Amplification', pick([0, 40, 500]));
    }
  };
  await app.start(face, 'preset=breathing');
  const undisturbed = await app.export({ format: 'AVI (lossless)' });
  await app.press('Controls');
  const [disturbed] = await Promise.all([
    app.export({ format: 'AVI (lossless)' }),
    app.see(/Exporting/).then(shuffle),
  ]);
  expect(disturbed.bytes().equals(undisturbed.bytes())).toBe(true);
  await app.press('Play');
  await shuffle();
  const position = () => app.page.locator('.time').innerText();
  await eventually(position).not.toBe(await position());
});
