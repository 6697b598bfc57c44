import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { openTrace } from '@pvrcbn/format/node';
import { nativeFile } from '@pvrcbn/native-capture/internal/replay';
import { attempt, scratch } from '../support/index.js';

/** The command that takes `steps`, which native/test/recorder-probe.cpp lists, through the recorder's core. */
export const probe = (steps: string): string[] => [nativeFile('recorder-probe'), ...steps.split(' ')];

export const variables = (options: Record<string, unknown>): Record<string, string> =>
  Object.fromEntries(Object.entries(options).map(([name, value]) => [`PVRCARBON_${name}`, String(value)]));

/** Runs the probe with no `carbon` process. `options` are variables less their prefix. */
export async function alone(steps: string, options = {}, { cwd = scratch(), env = {} } = {}) {
  const result = await attempt(probe(steps), { cwd, env: { ...variables(options), ...env } });
  return { ...result, cwd, files: readdirSync(cwd).sort(), trace: join(cwd, 'recorder-probe.pvrcbn') };
}

/** A whole trace in memory: its info, and its calls with the bytes of each upload. */
export async function read(path: string) {
  const trace = await openTrace(path);
  try {
    const calls = [];
    for await (const call of trace.calls()) {
      const { name, frame, thread, args, setup } = call;
      const bytes = await (args.bytes as { read(): Promise<Uint8Array> } | undefined)?.read?.();
      calls.push({ name, frame, thread, setup, args: bytes ? { ...args, bytes } : args });
    }
    return { ...trace.info, calls, names: calls.map(({ name }) => name) };
  } finally {
    await trace.close();
  }
}
