import type { Trace } from '@pvrcbn/format';
import { parseFrameSpec } from '@pvrcbn/framespec';
import { absentFramesWarning } from '@pvrcbn/framespec/internal/lists';
import { dumpCalls, matchingNames, toJson } from '@pvrcbn/transforms/internal/dump';
import { type Command, Option } from 'commander';
import { frameSpecs } from '../frames-flag.js';
import { numbers, words } from '../list-flags.js';
import { print } from '../print.js';
import { warn } from '../tell.js';
import { withTrace } from '../with-trace.js';

interface Flags {
  json?: boolean;
  data: boolean;
  frames?: string;
  name?: string[];
  thread?: number[];
  object?: number[];
  tree?: boolean;
  state?: string;
}

async function* output(trace: Trace, flags: Flags): AsyncGenerator<string | Uint8Array> {
  const frames = flags.frames === undefined ? undefined : parseFrameSpec(flags.frames);
  const options = { ...flags, frames, names: flags.name, threads: flags.thread, objects: flags.object };
  if (flags.state !== undefined) {
    const { stateAt } = await import('@pvrcbn/transforms');
    yield `${toJson(await stateAt(trace, flags.state, options), 2)}\n`;
  } else yield* flags.tree ? (await import('@pvrcbn/transforms')).dumpTree(trace, options) : dumpCalls(trace, options);
}

/** Why the listing may hold less than was asked for. */
function omissionsOf(trace: Trace, { frames, name = [], thread = [] }: Flags): (string | undefined)[] {
  const { info } = trace;
  return [
    info.loss && `the trace ends early: ${toJson(info.loss.causes[0] ?? '')}`,
    frames && absentFramesWarning(frames, info.frames),
    ...name.filter((each) => !matchingNames(trace, [each]).length).map((each) => `the trace has no call of ${each}`),
    ...thread.filter((each) => !info.callsByThread[each]).map((each) => `the trace has no thread ${each}`),
  ];
}

export function define(command: Command): void {
  const state = new Option('--state <call>', 'print the live objects and bound state before a call or subcommand');
  command
    .description('List the calls of a trace, a line each: number, frame, thread, and the call with its arguments.')
    .argument('<file>', 'a bundle or a parts folder')
    .option('--json', 'print JSON Lines, which `carbon bundle` turns back into a trace')
    .option('--no-data', 'give only the size of bulk data in JSON')
    .option('--frames <spec>', 'only these frames, such as 10-14,20', frameSpecs)
    .option('--name <names>', 'only these commands; * stands for any text', words)
    .option('--thread <numbers>', 'only these threads', numbers)
    .option('--object <ids>', 'only calls that take, return or draw with these objects', numbers)
    .option('--tree', 'open each submit into command buffers, passes, labels and subcommands')
    .addOption(state.conflicts(['frames', 'name', 'thread', 'tree']))
    .addHelpText(
      'after',
      `
Examples:
  carbon dump cube.pvrcbn --frames 10 --tree
  carbon dump cube.pvrcbn --name 'vkCreate*' --json
  carbon dump cube.pvrcbn --state 120.0.4`,
    )
    .action((file: string, flags: Flags) =>
      withTrace(file, async (trace) => {
        let printed = 0;
        for await (const chunk of output(trace, flags)) {
          printed += chunk.length;
          await print(chunk);
        }
        const omissions = omissionsOf(trace, flags).filter(Boolean);
        for (const text of printed || omissions.length ? omissions : ['no call matches']) warn(text);
      }),
    );
}
