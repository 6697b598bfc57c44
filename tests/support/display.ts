import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { atEnd } from './clean-up.js';
import { scratch } from './scratch.js';

/** With no MIT-SHM, drivers send each frame through the socket, where the witness sees it. */
const SERVER_OPTIONS = '-displayfd 3 -screen 0 1280x1024x24 -extension MIT-SHM -nolisten tcp -noreset'.split(' ');

let shared: Promise<Record<string, string>> | undefined;

async function startServer(): Promise<Record<string, string>> {
  const server = spawn('Xvfb', SERVER_OPTIONS, { stdio: ['ignore', 'ignore', 'ignore', 'pipe'], timeout: 3_600_000 });
  atEnd(() => {
    server.kill();
    shared = undefined;
  });
  const announcement = server.stdio[3] as Socket;
  const number = await new Promise<string>((resolve, reject) => {
    announcement.once('data', (text) => resolve(String(text).trim()));
    server.once('error', reject).once('exit', () => reject(new Error('Xvfb ended before it was ready')));
  });
  return { DISPLAY: `:${number}`, XDG_RUNTIME_DIR: scratch() };
}

/** The variables that lead to this test file's own X server, which starts on first use. */
export function display(): Promise<Record<string, string>> {
  shared ??= startServer();
  return shared;
}
