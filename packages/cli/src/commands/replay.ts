import { type Trace, UsageError } from '@pvrcbn/format';
import { absentFramesWarning } from '@pvrcbn/framespec/internal/lists';
import { replay } from '@pvrcbn/native-capture/internal/replay';
import type { ReplayOptions } from '@pvrcbn/native-capture/node';
import { type Command, Option } from 'commander';
import { frameSpecs } from '../frames-flag.js';
import { words } from '../list-flags.js';
import { longWork } from '../long-work.js';
import { outputPath } from '../output-flags.js';
import { positiveCount } from '../positive-count.js';
import { print } from '../print.js';
import {
  frameTimesText,
  problemPrinter,
  replayJson,
  summaryText,
  VERBOSITIES,
  type Verbosity,
} from '../report-replay.js';
import { tell } from '../tell.js';
import { wholeNumber } from '../whole-number.js';
import { withTrace } from '../with-trace.js';

interface Flags extends ReplayOptions {
  loop?: number;
  loopStart?: number;
  loopEnd?: number;
  layer?: string[];
  verbosity: Verbosity;
  frameTimes?: boolean;
  json?: boolean;
}

/** The trace itself, which is quickest to read, unless it is to loop. */
async function sourceOf(trace: Trace, flags: Flags, signal: AbortSignal) {
  const { loop: count, loopStart: first, loopEnd, lastFrame } = flags;
  if (count === undefined) return { source: trace, reports: [] };
  const { applyTransforms, loop } = await import('@pvrcbn/transforms');
  const { calls, reports } = applyTransforms(trace, [loop({ count, first, last: loopEnd ?? lastFrame })], { signal });
  return { source: { info: trace.info, calls: () => calls }, reports };
}

function checkLoop({ loop, loopStart, loopEnd, lastFrame }: Flags): void {
  if (loop === undefined && (loopStart ?? loopEnd) !== undefined) throw new UsageError('a loop range needs --loop');
  if (lastFrame !== undefined && lastFrame < (loopEnd ?? 0))
    throw new UsageError('--last-frame lies before --loop-end');
}

async function run(file: string, flags: Flags): Promise<void> {
  const { layer: layers, verbosity, frameTimes, json, screenshots, screenshotFormat } = flags;
  const screenshotDir = flags.screenshotDir ?? (screenshots === undefined ? undefined : '.');
  if (screenshotFormat && screenshotDir === undefined) throw new UsageError('--screenshot-format needs --screenshots');
  checkLoop(flags);
  const problems = problemPrinter(verbosity);
  const options = { ...flags, layers, screenshotDir, quiet: verbosity === 'quiet', onProblem: problems.print };
  const result = await withTrace(file, (trace) =>
    longWork('Replaying', async ({ signal, progress }) => {
      for (const frame of new Set([flags.loopEnd, flags.lastFrame])) {
        const text = frame !== undefined && absentFramesWarning(`${frame}`, trace.info.frames);
        if (text) problems.print({ kind: 'warning', text });
      }
      const { source, reports } = await sourceOf(trace, flags, signal);
      const played = await replay(source, { ...options, signal, onProgress: progress });
      for (const text of reports.flatMap(({ warnings }) => warnings)) problems.print({ kind: 'warning', text });
      return played;
    }),
  );
  problems.finish();
  if (verbosity === 'warnings' || verbosity === 'full') tell(summaryText(result, screenshotDir));
  if (json || frameTimes) await print(json ? replayJson(result) : frameTimesText(result));
  if (!result.ok) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .description(
      'Play a trace on this machine. That hands its calls to the driver, so trust it as you would a program.',
    )
    .argument('<file>', 'a bundle or a parts folder')
    .option('--offscreen', 'open no window (the default where there is no display)')
    .addOption(new Option('--display-server <name>', 'where to open the window').choices(['xcb', 'wayland']))
    .option('--screenshots <frames>', 'save these frames as frame-N.png, such as 10-14 or all', frameSpecs)
    .option('--screenshot-dir <folder>', 'where to save them (default: the current folder)', outputPath)
    .option('--screenshot-format <format>', 'UNORM, SNORM, USCALED, SSCALED, UINT, SINT or SRGB', (text) =>
      text.toUpperCase(),
    )
    .option('--check', 'compare every recorded read-back and frame grab with the replay')
    .option('--strict', 'like --check, but fail if there is nothing to check or a screenshot cannot be taken')
    .option('--validate', 'fail on an API validation error')
    .option('--exit-on-error', 'stop at the first failure, instead of leaving the call out')
    .option('--loop <count>', 'play the loop range this many times, each from the same state', positiveCount)
    .option('--loop-start <frame>', 'its first frame (default: the first)', wholeNumber)
    .option('--loop-end <frame>', 'its last frame (default: the last)', wholeNumber)
    .option('--last-frame <frame>', 'end after this frame', wholeNumber)
    .option('--device <choice>', 'an index or a part of a name (default: the one most like the recorded device)')
    .option('--allow-missing', 'go on without features that the program enabled and the device lacks')
    .option('--no-compatibility', 'do not adapt memory and queues to another device')
    .option('--layer <name>', 'enable a Vulkan layer; may be repeated', words)
    .option('--preload', 'read the whole trace before playing it')
    .option('--wait-limit <seconds>', 'the longest that one call may take (default: 60)', Number)
    .option('--frame-times', 'print a summary of the frame times')
    .option('--json', 'print the result, with the time of each frame, as JSON')
    .addOption(new Option('--verbosity <level>', 'what to report').choices(VERBOSITIES).default('warnings'))
    .addHelpText(
      'after',
      `
Examples:
  carbon replay cube.pvrcbn
  carbon replay cube.pvrcbn --offscreen --screenshots 10-14 --screenshot-dir shots
  carbon replay cube.pvrcbn --check --validate
  carbon replay cube.pvrcbn --loop 50 --loop-start 100 --loop-end 109 --preload --frame-times`,
    )
    .action(run);
}
