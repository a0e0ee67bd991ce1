import react from '@vitejs/plugin-react';
import type { Plugin } from 'vite';
import { VitePWA } from 'vite-plugin-pwa';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { notePackages } from './scripts/licenses.js';
import { CONTENT_SECURITY_POLICY } from './src/pipeline/offline/policy.ts';

/** Only in the build: the development server needs its socket and inline styles. */
const contentSecurityPolicy: Plugin = {
  name: 'content-security-policy',
  apply: 'build',
  transformIndexHtml: (html) =>
    html.replace(
      '<title>',
      `<meta http-equiv="Content-Security-Policy" content="${CONTENT_SECURITY_POLICY}" />\n    <title>`,
    ),
};

const offline = VitePWA({
  injectRegister: 'script-defer',
  strategies: 'injectManifest',
  srcDir: 'src/pipeline/offline',
  filename: 'sw.ts',
  injectManifest: {
    globPatterns: ['**/*.{js,css,html,svg}'],
    globIgnores: ['ffmpeg-*/**'],
    rollupFormat: 'iife',
    buildPlugins: { vite: [notePackages()] },
  },
  manifest: {
    name: 'Eulerscope',
    short_name: 'Eulerscope',
    description: 'See a pulse, a breath or a vibration, live.',
    background_color: '#0c1014',
    theme_color: '#0c1014',
    icons: [192, 512].map((side) => ({
      src: `icon-${side}.png`,
      sizes: `${side}x${side}`,
      type: 'image/png',
    })),
  },
});

const LIVE_CLIPS = 'test/clips/page.test.js';
/** Those that only compute. They need no browser and no clock, so they can run beside others at a low priority. */
const ANALYSES =
  'test/clips/{dynamics,gain,machines,magnify,meters,modes,people,pulse,scoreboard,truth,vital-signs}.test.js';
/** Those on generated footage that take too long for `npm test`. They run with the analyses. */
const LONG_UNITS = 'test/unit/{helpers,modes,motion,movement,pulse,warp}.test.js';

/** Vitest starts the largest files first, and these are short but slow: begun last, one would leave a core idle. */
const SLOWEST = /clips\/(gain|scoreboard|dynamics|vital-signs|people)\./;

class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const isSlow = ({ moduleId }: TestSpecification) => Number(SLOWEST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

const suite = (name: string, options = {}) => ({
  extends: true as const,
  test: {
    name,
    include: [`test/${name}/**/*.test.{js,jsx}`],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    ...options,
  },
});

export default defineConfig({
  // Relative addresses let the page run from any sub-path.
  base: './',
  plugins: [react(), contentSecurityPolicy, offline, notePackages()],
  build: { modulePreload: { polyfill: false }, assetsInlineLimit: 0 },
  worker: {
    format: 'es',
    plugins: () => [notePackages()],
    // WebKit runs a worker's own script a second time if a chunk imports it, so that script must export nothing.
    rolldownOptions: {
      output: {
        codeSplitting: {
          groups: [{ name: 'base', tags: ['$initial'], test: (id) => !id.endsWith('.worker.ts') }],
        },
      },
    },
  },
  test: {
    sequence: { sequencer: SlowestFirst },
    projects: [
      suite('unit', { exclude: [LONG_UNITS], maxWorkers: 2 }),
      suite('browser', { maxWorkers: 2 }),
      // These play video in real time, so each file gets the machine to itself.
      suite('realtime', { fileParallelism: false, sequence: { groupOrder: 2 } }),
      suite('live-clips', { include: [LIVE_CLIPS], sequence: { groupOrder: 3 } }),
      suite('clips', { exclude: [LIVE_CLIPS, ANALYSES], maxWorkers: 2, sequence: { groupOrder: 4 } }),
      suite('analyses', {
        include: [ANALYSES, LONG_UNITS],
        maxWorkers: 2,
        testTimeout: 1_800_000,
        sequence: { groupOrder: 5 },
      }),
    ],
  },
});
