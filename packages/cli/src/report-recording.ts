import { relative } from 'node:path';
import type { RecordedTrace, RecordingEvent } from '@pvrcbn/native-capture/node';

function summary({ path, info }: RecordedTrace): string {
  const { frames, calls, complete } = info;
  const near = relative('.', path);
  const range = frames.count ? `frames ${frames.first}-${frames.last}` : 'no whole frame';
  return `wrote ${near.startsWith('..') ? path : near}: ${range}, ${calls} calls${complete ? '' : ', cut short'}`;
}

function describe(event: RecordingEvent): string {
  if (event.type === 'started') return `recording ${event.program.slice(0, 100)} to ${event.path}`;
  if (event.type === 'written') return summary(event);
  return `${event.type === 'warning' ? 'warning' : 'error'}: ${event.message}`;
}

/** Tells standard error of a recording's event. */
export function reportRecording(event: RecordingEvent, { starts = false } = {}): void {
  if (event.type === 'started' && !starts) return;
  process.stderr.write(`carbon: ${describe(event).replace(/[\p{Cc}\p{Bidi_Control}]/gu, '?')}\n`);
}
