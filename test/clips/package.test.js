// The package as others install it, and the manual's two examples.

import { execSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { scratchPath } from '../support/browser.js';
import { clipPath, decode } from '../support/clips.js';
import { CHEEK, faceCamera } from '../support/footage.js';
import { boxMean, strongestTone } from '../support/measure.js';
import { open } from '../support/page.js';

const shell = (command, cwd) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** What git would hold, with uncommitted changes. */
function gitUrl() {
  const folder = scratchPath('repository');
  const files = shell('git ls-files --cached --others --exclude-standard').trim().split('\n');
  for (const file of files.filter((each) => existsSync(each))) cpSync(file, join(folder, file));
  shell(
    'git init -q && git add . && git -c user.name=Test -c user.email=test@example.com commit -qm Test',
    folder,
  );
  return `git+file://${folder}`;
}

const tarball = () =>
  scratchPath(
    shell(`npm pack --ignore-scripts --silent --pack-destination "${scratchPath('')}"`)
      .trim()
      .split('\n')
      .at(-1),
  );

describe.each([
  ['a tarball', tarball],
  ['a git URL', gitUrl],
])('installed from %s', (name, source) => {
  let home;
  const command = () => join(home, 'node_modules/.bin/eulerscope');
  beforeAll(() => {
    home = scratchPath(name.replaceAll(' ', '-'));
    mkdirSync(home);
    writeFileSync(join(home, 'package.json'), '{ "type": "module" }');
    shell(`npm install --prefer-offline --no-audit --no-fund "${source()}"`, home);
    cpSync('docs/examples', home, { recursive: true });
  }, 300_000);

  test('the command serves a page that magnifies the demo, on loopback', async () => {
    const server = spawn(command(), ['--port', '0', '--no-open']);
    onTestFinished(() => server.kill());
    const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(await once(server.stdout, 'data'));
    const app = await open({ url });
    await app.start('Try the demo', 'preset=pulse');
    expect(
      strongestTone((await app.watchGreen([0.32, 0.33, 0.11, 0.2], 4)).Amplified, 1, 1.4).amplitude,
    ).toBeGreaterThan(5);
    expect(spawnSync(command(), ['--port', port, '--no-open']).stderr.toString()).toMatch(/in use.*--port/);
  });

  test('the Node example magnifies between two ffmpeg pipes', () => {
    const raw = '-f rawvideo -pix_fmt yuv420p';
    shell(
      `ffmpeg -i "${clipPath('face.mp4')}" ${raw} - | node pipe.mjs 528 592 30 | ffmpeg ${raw} -s 528x592 -r 30 -i - -preset ultrafast out.mp4`,
      home,
    );
    const forehead = decode(join(home, 'out.mp4'), { width: 528, height: 592 }).map((frame, at) => [
      at / 30,
      boxMean(frame, 528, [180, 70, 340, 150]),
    ]);
    const pulse = strongestTone(forehead, 0.6, 3);
    expect(Math.abs(60 * pulse.hz - 53)).toBeLessThan(3);
    expect(pulse.amplitude).toBeGreaterThan(10);
  });

  test('all three commands work with no ffmpeg on the path', () => {
    const run = (...args) =>
      JSON.parse(
        spawnSync(process.execPath, [command(), ...args, '--json'], { cwd: home, env: { PATH: '' } }).stdout,
      );
    const clip = clipPath('guitar.mp4');
    expect(run('measure', clip).vibration.state).toBe('ok');
    expect(run('modes', clip).modes.filter(({ harmonicOf }) => !harmonicOf)).toHaveLength(3);
    expect(run('magnify', clip, 'guitar.mp4').frames).toBe(300);
  });

  if (source !== tarball) return;

  test('the browser example magnifies a camera, with no bundler', async () => {
    const app = await open({ folder: home, camera: faceCamera() });
    await app.page.goto(`${app.url}page.html`);
    expect(strongestTone((await app.watchGreen(CHEEK, 5)).Amplified, 0.8, 1).amplitude).toBeGreaterThan(5);
  });

  test('the command answers --version and --help, and refuses a bad flag', () => {
    const run = (...args) => spawnSync(command(), args, { encoding: 'utf8' });
    expect(run('--version').stdout.trim()).toBe(JSON.parse(readFileSync('package.json')).version);
    expect(run('--help').stdout).toContain('--no-open');
    expect(run('--port', 'eighty')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('0 to 65535'),
    });
    expect(run('--fast')).toMatchObject({ status: 1, stderr: expect.stringContaining('Usage') });
  });

  test('the types accept a right call and refuse a wrong one', () => {
    const call = (method) => `await createMagnifier({ width: 8, height: 8, method: '${method}' });`;
    writeFileSync(
      join(home, 'use.ts'),
      ["import { createMagnifier } from 'eulerscope';", call('phase'), call('magic')].join('\n'),
    );
    const { stdout } = spawnSync(
      resolve('node_modules/.bin/tsc'),
      '--noEmit --strict --module nodenext use.ts'.split(' '),
      { cwd: home, encoding: 'utf8' },
    );
    expect(stdout.trim().split('\n')).toEqual([expect.stringMatching(/^use\.ts\(3,.*"magic"/)]);
  });
});
