import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it, vi } from 'vitest';
import { attempt, CARBON, carbon, run, scratch, start, vulkanCase } from '../support/index.js';

const folder = scratch();
const trace = join(folder, 'trace.pvrcbn');
const busyTrace = join(folder, 'busy.pvrcbn');

/** A transform that waits before its first call, so that the command counts as long work. */
function dawdling(milliseconds: number): string {
  const path = join(folder, `dawdle-${milliseconds}.mjs`);
  const apply = `async *apply(calls) { console.error('waiting'); await new Promise((go) => setTimeout(go, ${milliseconds})); yield* calls; }`;
  writeFileSync(path, `export default () => ({ name: 'dawdle', ${apply} });`);
  return path;
}

const onTerminal = (args: string[], env = {}) =>
  run(
    ['script', '--quiet', '--return', '--command', [CARBON, ...args].map((word) => `'${word}'`).join(' '), '/dev/null'],
    { env: { TERM: 'xterm', ...env } },
  );

beforeAll(async () => {
  await carbon(['record', '-o', trace, '--', ...vulkanCase('draw')], { window: true });
  await carbon(['record', '-o', busyTrace, '--', ...vulkanCase('bench-calls', { frames: 1 })], { window: true });
});

it('shows a bar on a terminal, with no colour, and none in a pipe', async () => {
  const args = ['transform', trace, '--use', dawdling(400), '-o', join(folder, 'out.pvrcbn')];
  const { stdout } = await onTerminal(args, { NO_COLOR: '1' });
  expect(stdout).toMatch(/\[[=-]+\] \d+%/);
  expect(
    stdout
      .split('\u001b')
      .slice(1)
      .filter((code) => /^\[[\d;]*m/.test(code)),
  ).toEqual([]);
  const piped = await carbon(args);
  expect(piped.stdout + piped.stderr).not.toMatch(/%|\r/);
});

it('ends without a word when its reader has gone', async () => {
  const pipeline = 'set -o pipefail; "$0" dump "$1" | head -n 1';
  const { status, stdout, stderr } = await attempt(['bash', '-c', pipeline, CARBON, busyTrace]);
  expect({ status, stderr }).toEqual({ status: 141, stderr: '' });
  expect(stdout).toContain('vk');
});

it('says so when its output cannot be written', async () => {
  const { status, stderr } = await attempt(['bash', '-c', '"$0" dump "$1" >/dev/full', CARBON, trace]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^carbon: .*no space left.*\n$/);
});

it('dies by Ctrl-C, and leaves no part of an output', async () => {
  const output = join(folder, 'interrupted');
  mkdirSync(output);
  const running = await start([
    CARBON,
    'transform',
    trace,
    '--use',
    dawdling(60_000),
    '-o',
    join(output, 'out.pvrcbn'),
  ]);
  await running.printed(/waiting/);
  await vi.waitFor(() => expect(readdirSync(output)).toHaveLength(1), 30_000);
  running.child.kill('SIGINT');
  expect((await running.done).stderr).toBe('waiting\n');
  expect(running.child.signalCode).toBe('SIGINT');
  expect(readdirSync(output)).toEqual([]);
});
