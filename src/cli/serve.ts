// Serves the built page to this machine alone.
import { spawn } from 'node:child_process';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import sirv from 'sirv';
import { fail } from './progress.ts';

export const DEFAULT_PORT = 4173;
const HOST = '127.0.0.1';
export const ROOT = join(import.meta.dirname, '..');

function openBrowser(url: string): void {
  const commands: Record<string, string[]> = { darwin: ['open'], win32: ['cmd', '/c', 'start', ''] };
  const [program, ...args] = commands[process.platform] ?? ['xdg-open'];
  spawn(program, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => console.log('Open that address in your browser.'))
    .unref();
}

export function serve(portText: string | undefined, open: boolean): void {
  const port = Number(portText ?? DEFAULT_PORT);
  if (!/^\d+$/.test(portText ?? '0') || port > 65535)
    fail(`--port must be a whole number from 0 to 65535, not "${portText}".`);
  const server = createServer(sirv(join(ROOT, 'dist'), { dev: true, etag: true }));
  server.on('error', (error: NodeJS.ErrnoException) =>
    fail(
      `${error.code === 'EADDRINUSE' ? `port ${port} is in use` : `cannot listen on port ${port} (${error.code})`}. Choose another with --port.`,
    ),
  );
  server.listen(port, HOST, () => {
    const url = `http://${HOST}:${(server.address() as AddressInfo).port}/`;
    console.log(`Eulerscope is at ${url} (Ctrl+C stops it)`);
    if (open) openBrowser(url);
  });
}
