import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { record } from '@pvrcbn/native-capture/node';
import type { TestCase } from './corpus.js';
import { stoppable, TAIL_LENGTH } from './run-program.js';

/** Records a case's program with a grab of every frame, and returns a trace for each process that used an API. */
export async function recordCase(test: TestCase, folder: string, signal: AbortSignal): Promise<string[]> {
  const { command = [], cwd, recorder, status: wanted = 0 } = test;
  const log = await open(join(folder, 'program.log'), 'a+');
  try {
    const { status, traces, failures } = await record(stoppable(command), {
      output: join(folder.replaceAll('%', '%%'), 'trace.pvrcbn'),
      options: { frameGrab: { enable: true }, ...recorder },
      env: { ...process.env, ...test.env },
      stdio: ['ignore', log.fd, log.fd],
      cwd,
      signal,
    });
    signal.throwIfAborted();
    const problem = [
      ...(status === wanted ? [] : [`the program exited with ${status}, not ${wanted}`]),
      ...failures,
      ...(traces.length > 0 ? [] : ['the program made no call that Carbon records']),
    ].at(0);
    // The first process has the plain name, whichever ended first.
    if (!problem)
      return traces
        .map(({ path }) => path)
        .sort((a, b) => a.length - b.length || a.localeCompare(b, 'en', { numeric: true }));
    const position = Math.max(0, (await log.stat()).size - TAIL_LENGTH);
    const { buffer, bytesRead } = await log.read({ position, length: TAIL_LENGTH });
    throw new Error(`${problem}\n${buffer.toString('utf8', 0, bytesRead)}`.trim());
  } finally {
    await log.close();
  }
}
