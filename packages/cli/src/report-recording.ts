import { relative } from 'node:path';
import type { RecordedTrace, RecordingEvent } from '@pvrcbn/native-capture/node';

function summary({ path, info }: RecordedTrace): string {
  const { frames, calls, complete } = info;
  const near = relative('.', path);
  const range = frames.count ? `frames ${frames.first}-${frames.last}` : 'no whole frame';
  return `wrote ${near.startsWith('..') ? path : near}: ${range}, ${calls} calls${complete ? '' : ', cut short'}`;
}

/** Tells standard error of a recording's event. */
export function reportRecording(event: RecordingEvent): void {
  if (event.type === 'started') return;
  const text =
    event.type === 'written' ? summary(event) : `${event.type === 'warning' ? 'warning' : 'error'}: ${event.message}`;
  process.stderr.write(`carbon: ${text.replace(/\p{Cc}/gu, '?')}\n`);
}
