// Finds a Chrome or Chromium for the browser tests. Run as a script, it installs one if there is none.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';

const NAMES = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'chrome.exe'];

export function findBrowser() {
  const { CHROME_PATH, PATH = '', PROGRAMFILES = '', LOCALAPPDATA = '' } = process.env;
  if (CHROME_PATH && !existsSync(CHROME_PATH))
    throw new Error(`CHROME_PATH is ${CHROME_PATH}, which does not exist. Correct it or unset it.`);
  return [
    CHROME_PATH,
    ...PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name))),
    '/opt/google/chrome/chrome',
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    '/Applications/Chromium.app/Contents/MacOS/Chromium',
    ...[PROGRAMFILES, LOCALAPPDATA].map((folder) => join(folder, 'Google/Chrome/Application/chrome.exe')),
    chromium.executablePath(),
  ].find((path) => path && existsSync(path));
}

function install() {
  const run = (command, timeout) => spawnSync(command, { stdio: 'inherit', shell: true, timeout });
  const isDebianRoot = process.getuid?.() === 0 && existsSync('/etc/debian_version');
  console.log('No Chrome or Chromium was found. Downloading Playwright’s Chromium…');
  run('npx playwright-core install --no-shell chromium', 300_000);
  if (!isDebianRoot) return;
  if (findBrowser()) {
    run('npx playwright-core install-deps chromium');
  } else {
    console.log('The download failed. Installing Debian’s chromium package…');
    run(
      'apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium',
    );
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  if (!findBrowser()) install();
  if (!findBrowser()) {
    console.error('The browser tests need Chrome or Chromium. Install one, or set CHROME_PATH.');
    process.exit(1);
  }
  console.log(`Browser tests use ${findBrowser()}`);
}
