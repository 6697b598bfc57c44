import { relative } from 'node:path';
import type { RecordedTrace, RecordingEvent } from '@pvrcbn/native-capture/node';
import { tell } from './tell.js';

const LONGEST_COMMAND = 200;

function nearName(path: string): string {
  const near = relative('.', path);
  return near.startsWith('..') ? path : near;
}

function summary({ path, info }: RecordedTrace): string[] {
  const { frames, calls, complete, loss } = info;
  const range = frames.count ? `frames ${frames.first}-${frames.last}` : 'no whole frame';
  const lost =
    loss && `${loss.causes.join('; ')}, so ${loss.calls} later ${loss.calls === 1 ? 'call is' : 'calls are'} lost`;
  return [
    ...(lost ? [`warning: ${lost}`] : []),
    `wrote ${nearName(path)}: ${range}, ${calls} calls${complete ? '' : ', cut short'}`,
  ];
}

function describe(event: RecordingEvent): string[] {
  if (event.type === 'started') return [`recording ${event.program.slice(0, 100)} to ${event.path}`];
  if (event.type === 'written') return summary(event);
  return [`${event.type === 'warning' ? 'warning' : 'error'}: ${event.message}`];
}

/** A program's text must not pass for a line of ours. */
const tellLine = (line: string): void => tell(`carbon: ${line.replace(/[\n\t]/g, ' ')}`);

/** Tells standard error of a recording's event. */
export function reportRecording(event: RecordingEvent, { starts = false } = {}): void {
  if (event.type !== 'started' || starts) describe(event).forEach(tellLine);
}

/** Says which process each trace came from. */
export function reportOrigins(traces: readonly RecordedTrace[]): void {
  for (const { path, info } of traces) {
    const { name, arguments: words = [], pid } = (info.properties.program ?? {}) as Record<string, string | string[]>;
    const command = [name, words].flat().join(' ');
    const shown = command.length > LONGEST_COMMAND ? `${command.slice(0, LONGEST_COMMAND)}…` : command;
    if (name !== undefined) tellLine(`${nearName(path)} is from process ${pid}: ${shown}`);
  }
}
