// Installs the dependencies if they are missing or differ from the lock file, so that the
// project's commands work first thing on a fresh clone.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const read = (path) => JSON.parse(readFileSync(new URL(`../${path}`, import.meta.url), 'utf8'));

function isInstalled() {
  const { packages } = read('package-lock.json');
  const names = Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies });
  try {
    return names.every(
      (name) =>
        read(`node_modules/${name}/package.json`).version === packages[`node_modules/${name}`].version,
    );
  } catch {
    return false;
  }
}

if (!isInstalled()) {
  console.log('Installing the dependencies with npm ci…');
  const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund';
  process.exit(
    spawnSync(command, { cwd: new URL('..', import.meta.url), stdio: 'inherit', shell: true }).status ?? 1,
  );
}
