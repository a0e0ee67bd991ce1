#!/usr/bin/env node
// The eulerscope command: serves the built page to this machine alone.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import sirv from 'sirv';

const DEFAULT_PORT = 4173;
const HOST = '127.0.0.1';
const ROOT = join(import.meta.dirname, '..');
const USAGE = `Usage: eulerscope [options]

Serves the Eulerscope page to this machine, and opens it in your browser.

  --port N     Port to listen on (default ${DEFAULT_PORT}; 0 picks a free one)
  --no-open    Do not open a browser
  --version    Print the version
  --help       Print this help`;

function fail(message: string): never {
  console.error(`eulerscope: ${message}`);
  process.exit(1);
}

function readOptions() {
  const flag = { type: 'boolean' } as const;
  try {
    return parseArgs({
      options: {
        port: { type: 'string' },
        'no-open': flag,
        version: { ...flag, short: 'v' },
        help: { ...flag, short: 'h' },
      },
    }).values;
  } catch (error) {
    return fail(`${(error as Error).message}\n\n${USAGE}`);
  }
}

function openBrowser(url: string): void {
  const commands: Record<string, string[]> = { darwin: ['open'], win32: ['cmd', '/c', 'start', ''] };
  const [program, ...args] = commands[process.platform] ?? ['xdg-open'];
  spawn(program, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => console.log('Open that address in your browser.'))
    .unref();
}

function serve(portText: string | undefined, open: boolean): void {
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

const options = readOptions();
if (options.help) console.log(USAGE);
else if (options.version) console.log(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version);
else serve(options.port, !options['no-open']);
