import { UsageError } from '@pvrcbn/format';
import { openTrace } from '@pvrcbn/format/node';
import { type ReplayOptions, replay } from '@pvrcbn/native-capture/node';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { longWork } from '../long-work.js';
import { print } from '../print.js';
import {
  frameTimesText,
  problemPrinter,
  replayJson,
  summaryText,
  VERBOSITIES,
  type Verbosity,
} from '../report-replay.js';

interface Flags extends ReplayOptions {
  layer?: string[];
  verbosity: Verbosity;
  frameTimes?: boolean;
  json?: boolean;
}

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

async function run(file: string, flags: Flags): Promise<void> {
  const { layer: layers, verbosity, frameTimes, json, screenshots, screenshotFormat } = flags;
  const screenshotDir = flags.screenshotDir ?? (screenshots === undefined ? undefined : '.');
  if (screenshotFormat && screenshotDir === undefined) throw new UsageError('--screenshot-format needs --screenshots');
  const trace = await openTrace(file);
  const problems = problemPrinter(verbosity);
  const options = { ...flags, layers, screenshotDir, quiet: verbosity === 'quiet', onProblem: problems.print };
  const result = await longWork('Replaying', ({ signal, progress }) =>
    replay(trace, { ...options, signal, onProgress: progress }),
  ).finally(() => trace.close());
  problems.finish();
  if (verbosity === 'warnings' || verbosity === 'full') process.stderr.write(summaryText(result, screenshotDir));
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
    .option('--screenshots <frames>', 'save these frames as frame-N.png, such as 10-14 or all')
    .option('--screenshot-dir <folder>', 'where to save them (default: the current folder)')
    .option('--screenshot-format <format>', 'UNORM, SNORM, USCALED, SSCALED, UINT, SINT or SRGB', (text) =>
      text.toUpperCase(),
    )
    .option('--check', 'compare every recorded read-back and frame grab with the replay')
    .option('--validate', 'fail on an API validation error')
    .option('--exit-on-error', 'stop at the first failure, instead of leaving the call out')
    .option('--last-frame <frame>', 'end after this frame', wholeNumber)
    .option('--device <choice>', 'an index or a part of a name (default: the one most like the recorded device)')
    .option('--no-compatibility', 'do not adapt memory and queues to another device')
    .option('--layer <name>', 'enable a Vulkan layer; may be repeated', (name, all?: string[]) => [
      ...(all ?? []),
      name,
    ])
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
  carbon replay cube.pvrcbn --check --validate`,
    )
    .action(run);
}
