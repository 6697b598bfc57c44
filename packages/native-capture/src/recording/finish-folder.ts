import { readdir, rm } from 'node:fs/promises';
import { bundleParts, openTrace } from '@pvrcbn/format/node';
import type { Hello } from './messages.js';
import type { Report } from './recording-event.js';

/** Turns `PATH.parts`, which is being written `until` that settles, into the trace that the settings ask for. */
export async function finishFolder(
  path: string,
  settings: Hello['settings'],
  until: Promise<unknown>,
  report: Report,
): Promise<void> {
  const folder = `${path}.parts`;
  try {
    if (settings.bundleParts) {
      const info = await bundleParts(folder, path, { until, store: !settings.compressBundle });
      await rm(folder, { recursive: true });
      report({ type: 'written', path, info });
    } else {
      await until;
      const trace = await openTrace(folder);
      await trace.close();
      report({ type: 'written', path: folder, info: trace.info });
    }
  } catch (error) {
    await until;
    const { message } = error as Error;
    if ((await readdir(folder).catch(() => [])).length) {
      report({ type: 'warning', message: `${message}; the recording stays in ${folder}, for \`carbon bundle\`` });
    } else {
      await rm(folder, { recursive: true, force: true });
      report({ type: 'failure', message: `nothing could be recorded to ${path}` });
    }
  }
}
