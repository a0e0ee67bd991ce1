// The production build in a real Chromium, served from a sub-path with no special headers.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import sirv from 'sirv';
import { findBrowser } from '../../scripts/browser.js';

/** Chromium's toolbar is made of pages, which take most of a second to load for each test. */
const NO_BROWSER_UI =
  '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,PreloadTopChromeWebUI';
/** The same layout in a quarter of the pixels. With no graphics card, drawing them is most of a test's work. */
export const QUICK = { deviceScaleFactor: 0.5 };
const SUB_PATH = '/some/sub-path';

/** `preface` may give a script to put in front of a file. */
export async function serve(folder = 'dist', preface) {
  const files = sirv(folder, { dev: true });
  const server = createServer((request, response) => {
    if (!request.url.startsWith(`${SUB_PATH}/`)) return response.writeHead(404).end();
    request.url = request.url.slice(SUB_PATH.length);
    const script = preface?.(request.url);
    if (!script) return files(request, response);
    response.writeHead(200, { 'Content-Type': 'text/javascript' });
    response.end(script + readFileSync(join(folder, request.url.split('?')[0])));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}${SUB_PATH}/`, close };
}

let scratch;
/** A path in a folder that is removed at exit. */
export function scratchPath(name) {
  if (!scratch) {
    scratch = mkdtempSync(join(tmpdir(), 'eulerscope-'));
    process.on('exit', removeScratch);
  }
  return join(scratch, name);
}

function removeScratch() {
  if (scratch) rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  scratch = undefined;
}

export function scratchFile(name, contents) {
  writeFileSync(scratchPath(name), contents);
  return scratchPath(name);
}

/** A file that Chromium can play as a camera. */
export function writeY4m(name, { width, height, fps }, frames) {
  const header = Buffer.from(`YUV4MPEG2 W${width} H${height} F${fps}:1 Ip A1:1 C420jpeg\n`);
  return scratchFile(
    name,
    Buffer.concat([header, ...frames.flatMap((frame) => [Buffer.from('FRAME\n'), frame])]),
  );
}

/** Keeps every track that the page is given, for tests to look at. */
function watchTracks() {
  window.tracks = [];
  if (!window.MediaDevices) return;
  const ask = MediaDevices.prototype.getUserMedia;
  MediaDevices.prototype.getUserMedia = async function (constraints) {
    const stream = await ask.call(this, constraints);
    window.tracks.push(...stream.getTracks());
    return stream;
  };
}

let shared;

/** One browser serves tests in a row that need the same flags. */
async function sharedBrowser(options) {
  if (shared?.key !== options.args.join()) {
    await shared?.browser.close();
    shared = { key: options.args.join(), browser: await chromium.launch(options) };
  }
  return shared.browser;
}

export async function cleanUp() {
  await shared?.browser.close();
  shared = undefined;
  removeScratch();
}

/**
 * Opens the browser with nothing stored. `camera` is a .y4m file, or a count of Chromium's own fake
 * cameras. `init` runs in the page before its scripts. Without `onDisk`, storage is kept in memory.
 */
export async function launch({
  camera = 1,
  grant = true,
  init,
  folder,
  preface,
  url,
  args = [],
  onDisk,
  ...options
} = {}) {
  const server = url ? undefined : await serve(folder, preface);
  const isFile = typeof camera === 'string';
  const program = {
    executablePath: findBrowser(),
    args: [
      `--use-fake-device-for-media-stream${isFile ? '' : `=device-count=${camera}`}`,
      ...(isFile ? [`--use-file-for-fake-video-capture=${camera}`] : []),
      grant ? '--use-fake-ui-for-media-stream' : '--deny-permission-prompts',
      NO_BROWSER_UI,
      ...args,
    ],
  };
  const settings = { viewport: { width: 1280, height: 860 }, ...options };
  const context = await (onDisk
    ? chromium.launchPersistentContext(scratchPath(`profile-${Date.now()}`), { ...program, ...settings })
    : (await sharedBrowser(program)).newContext(settings));
  await context.addInitScript(watchTracks);
  if (init) await context.addInitScript(init);
  const page = context.pages()[0] ?? (await context.newPage());
  const errors = [];
  page.on('dialog', (dialog) =>
    dialog.type() === 'beforeunload' || page.agrees ? dialog.accept() : dialog.dismiss(),
  );
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  const close = () => context.close().finally(() => server?.close());
  return { ...operate(page, url ?? server.url), context, errors, close, stopServer: () => server.close() };
}

/** The page as a person uses it: by the names of things. */
function operate(page, url) {
  const button = (name) => page.getByRole('button', { name, exact: true });
  const picture = (name) => page.getByRole('img', { name, exact: true });
  const press = (name) => button(name).first().click();
  const text = () => page.locator('main').innerText();
  const shown = () => picture('Amplified').waitFor();
  const chooseFile = (path) => page.locator('input[type=file]').setInputFiles(path);
  return {
    page,
    url,
    button,
    picture,
    press,
    text,
    shown,
    chooseFile,
    visit: (query = '') => page.goto(`${url}${query && `?${query}`}`),
    readout: (name) => page.getByLabel(name, { exact: true }).innerText(),
    alert: () => page.getByRole('alert').innerText(),
    see: (words, timeout) => page.getByText(words).first().waitFor({ timeout }),
    liveTracks: () =>
      page.evaluate(() => window.tracks.filter(({ readyState }) => readyState === 'live').length),
    choose: (name, label) => page.getByRole('combobox', { name, exact: true }).selectOption({ label }),
    toggle: (name) => page.getByRole('switch', { name, exact: true }).click(),

    drawn: () => page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)))),
    /** Waits until all of a file is measured. */
    async measured() {
      await page.locator('.readout output', { hasText: 'Measuring' }).first().waitFor({ state: 'detached' });
    },

    /** Clicks a place of a picture, in fractions, or drags from it to another. */
    async point(name, from, to = from) {
      await picture(name).scrollIntoViewIfNeeded();
      const { x, y, width, height } = await picture(name).boundingBox();
      await page.mouse.move(x + from[0] * width, y + from[1] * height);
      await page.mouse.down();
      await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 4 });
      await page.mouse.up();
    },

    async start(source, query) {
      await this.visit(query);
      await (source.includes('/') ? chooseFile(source) : press(source));
      await shown();
    },

    async type(name, value) {
      const field = page.getByRole('textbox', { name, exact: true });
      await field.fill(String(value));
      await field.press('Enter');
      await field.blur();
    },

    /** Presses a button, and returns the file that it downloads. */
    async download(name, timeout = 60_000) {
      const [download] = await Promise.all([page.waitForEvent('download', { timeout }), press(name)]);
      const path = scratchPath(`${Date.now()}-${download.suggestedFilename()}`);
      await download.saveAs(path);
      return { path, name: download.suggestedFilename(), bytes: () => readFileSync(path) };
    },

    async export({ format, pictures, rate, timeout } = {}) {
      await press('Export');
      if (format) await this.choose('Format', format);
      if (pictures) await this.choose('Pictures', pictures);
      if (rate) await this.type('Playback rate', rate);
      return this.download('Save video', timeout);
    },

    /** A picture's size, and its RGB at each [x, y] in fractions. */
    colors: (name, points = []) =>
      picture(name).evaluate((canvas, places) => {
        const { width, height } = canvas;
        const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
        context.drawImage(canvas, 0, 0);
        return {
          width,
          height,
          rgb: places.map(([x, y]) => [
            ...context.getImageData(x * width, y * height, 1, 1).data.slice(0, 3),
          ]),
        };
      }, points),

    /** Samples [seconds, mean green] of a box, in fractions, on both pictures. */
    watchGreen: (box, seconds) =>
      page.evaluate(
        async ([[x, y, width, height], span]) => {
          const context = new OffscreenCanvas(48, 48).getContext('2d', { willReadFrequently: true });
          const canvases = [...document.querySelectorAll('canvas')].filter(({ ariaLabel }) =>
            ['Clean', 'Amplified'].includes(ariaLabel),
          );
          const series = Object.fromEntries(canvases.map(({ ariaLabel }) => [ariaLabel, []]));
          for (const start = performance.now(); performance.now() - start < 1000 * span; ) {
            await new Promise((resolve) => setTimeout(resolve, 40));
            for (const canvas of canvases) {
              context.drawImage(
                canvas,
                x * canvas.width,
                y * canvas.height,
                width * canvas.width,
                height * canvas.height,
                0,
                0,
                48,
                48,
              );
              const sum = context
                .getImageData(0, 0, 48, 48)
                .data.reduce((total, value, at) => total + (at % 4 === 1 ? value : 0), 0);
              series[canvas.ariaLabel].push([performance.now() / 1000, sum / 48 ** 2]);
            }
          }
          return series;
        },
        [box, seconds],
      ),
  };
}
