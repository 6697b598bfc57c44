import { describeProblem, summariseFrameTimes } from '@pvrcbn/native-capture/internal/replay';
import type { Problem, ReplayResult } from '@pvrcbn/native-capture/node';
import { printable, tell } from './tell.js';

export const VERBOSITIES = ['quiet', 'errors', 'warnings', 'full'] as const;
export type Verbosity = (typeof VERBOSITIES)[number];

/** One fault is often followed by many like it. */
const MOST_ALIKE = 10;

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Prints problems to standard error as they come. */
export function problemPrinter(verbosity: Verbosity): { print(problem: Problem): void; finish(): void } {
  const seen = new Map<string, number>();
  let withheld = 0;
  return {
    print(problem) {
      const { kind, id } = problem;
      const needed = kind === 'note' ? 'full' : kind === 'warning' ? 'warnings' : 'errors';
      if (VERBOSITIES.indexOf(verbosity) < VERBOSITIES.indexOf(needed)) return;
      const alike = (seen.get(id ?? kind) ?? 0) + 1;
      seen.set(id ?? kind, alike);
      if (alike > MOST_ALIKE && verbosity !== 'full') withheld++;
      else tell(`carbon: ${describeProblem(problem)}`);
    },
    finish() {
      if (withheld) tell(`carbon: and ${withheld} more like these, which --verbosity full lists`);
    },
  };
}

export function summaryText(
  { ok, frames, calls, checks, devices, screenshots }: ReplayResult,
  folder?: string,
): string {
  const where = devices.length ? ` on ${devices.join(' and ')}` : '';
  const parts = [
    ok ? `Replayed ${counted(frames, 'frame')} (${counted(calls, 'call')})${where}.` : `The replay failed${where}.`,
    ok && checks > 0 && `${counted(checks, 'check')} passed.`,
    screenshots.length > 0 && `Saved ${counted(screenshots.length, 'screenshot')} in ${folder}`,
  ];
  return parts.filter(Boolean).join(' ');
}

export function frameTimesText({ frameTimes }: ReplayResult): string {
  const summary = summariseFrameTimes(frameTimes);
  if (!summary) return 'No frame was played.\n';
  const { frames, framesPerSecond, total, mean, least, median, percentile95, most } = summary;
  const times = Object.entries({ mean, least, median, '95th percentile': percentile95, most });
  return `${counted(frames, 'frame')} in ${total.toFixed(1)} ms: ${framesPerSecond.toFixed(1)} a second
${times.map(([name, time]) => `${name} ${time.toFixed(3)} ms`).join(', ')}\n`;
}

export function replayJson(result: ReplayResult): string {
  return `${printable(JSON.stringify({ ...result, frameTimeSummary: summariseFrameTimes(result.frameTimes) }, null, 2))}\n`;
}
