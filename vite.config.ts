import react from '@vitejs/plugin-react';
import { defineConfig } from 'vitest/config';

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
  plugins: [react()],
  worker: { format: 'es' },
  test: {
    projects: [
      suite('unit'),
      // Browser tests play video in real time, so each file gets the machine to itself.
      suite('browser', { fileParallelism: false, sequence: { groupOrder: 1 } }),
      suite('clips', { fileParallelism: false, sequence: { groupOrder: 2 } }),
    ],
  },
});
