import { readdir, rm } from 'node:fs/promises';
import { bundleParts, openTrace } from '@pvrcbn/format/node';
import { listAbsentFrames } from '@pvrcbn/framespec/internal/lists';
import type { RecorderOptions } from '../options/recorder-options.js';
import type { Hello } from './messages.js';
import type { RecordedTrace, Report } from './recording-event.js';

function reportWritten({ path, info }: RecordedTrace, report: Report): void {
  report({ type: 'written', path, info });
  const { frameGrab } = (info.properties.settings ?? {}) as RecorderOptions;
  if (!frameGrab?.enable || frameGrab.frames === undefined || info.frames.last === null) return;
  try {
    const absent = listAbsentFrames(String(frameGrab.frames), { first: 0, last: info.frames.last }, true);
    if (absent) report({ type: 'warning', message: `${path} has no grab of ${absent}: the program ended before` });
  } catch {
    // A client of a server may store any text as its settings.
  }
}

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
      reportWritten({ path, info }, report);
    } else {
      await until;
      const trace = await openTrace(folder);
      await trace.close();
      reportWritten({ path: folder, info: trace.info }, report);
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
