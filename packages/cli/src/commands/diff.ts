import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { encodePng, type Picture, type Trace } from '@pvrcbn/format';
import { publish, refuseOverwrite } from '@pvrcbn/format/internal/files';
import { type FrameSpec, parseFrameSpec } from '@pvrcbn/framespec';
import { absentFramesWarning } from '@pvrcbn/framespec/internal/lists';
import { diffText, diffTraces } from '@pvrcbn/transforms';
import { toJson } from '@pvrcbn/transforms/internal/dump';
import type { Command } from 'commander';
import { frameSpecs } from '../frames-flag.js';
import { numbers, words } from '../list-flags.js';
import { longWork } from '../long-work.js';
import { outputPath } from '../output-flags.js';
import { print } from '../print.js';
import { printable, tell, warn } from '../tell.js';
import { withTrace } from '../with-trace.js';

interface Flags {
  json?: boolean;
  strict?: boolean;
  output?: string;
  frames?: string;
  thread?: number[];
  ignore?: string[];
}

const saveIn = (folder: string, inputs: readonly string[]) => async (name: string, image: Picture) => {
  const path = join(folder, `diff-${name}`);
  for (const input of inputs) await refuseOverwrite(input, path);
  await publish(path, async (draft) => writeFile(draft, await encodePng(image)));
};

/** What keeps a comparison from covering all that was asked for. */
function omissionsOf(path: string, { info }: Trace, frames?: FrameSpec): string[] {
  return [
    info.loss && `${path} ends early: ${info.loss.causes.join('; ')}`,
    frames && absentFramesWarning(frames, info.frames, path),
  ].filter((text) => text !== undefined);
}

export function define(command: Command): void {
  command
    .description(
      'Find the first call in which two traces differ, and the frame grabs that differ. Exits with 1 if any do.',
    )
    .argument('<a>', 'a bundle or a parts folder')
    .argument('<b>', 'another')
    .option('-o, --output <folder>', 'write diff-frame-N.png there for each grab that differs', outputPath)
    .option('--frames <spec>', 'only these frames, and no set-up', frameSpecs)
    .option('--thread <numbers>', 'only calls of these threads', numbers)
    .option('--ignore <names>', 'leave out these commands; * stands for any text', words)
    .option('--strict', 'fail too if nothing is compared, or a trace is damaged or lacks a chosen frame')
    .option('--json', 'print one JSON object')
    .addHelpText('after', '\nExample:\n  carbon diff good.pvrcbn bad.pvrcbn -o differences')
    .action(async (first: string, second: string, { json, output, thread: threads, ignore, ...flags }: Flags) => {
      const frames = flags.frames === undefined ? undefined : parseFrameSpec(flags.frames);
      const options = {
        frames,
        threads,
        ignore,
        onImage: output === undefined ? undefined : saveIn(output, [first, second]),
      };
      const omissions: string[] = [];
      const found = await longWork('Comparing', ({ signal, progress: onProgress }) =>
        withTrace(first, (a) =>
          withTrace(second, (b) => {
            omissions.push(...omissionsOf(first, a, frames), ...omissionsOf(second, b, frames));
            return diffTraces(a, b, { ...options, signal, onProgress });
          }),
        ),
      );
      await print(json ? `${toJson(found, 2)}\n` : printable(diffText(found)));
      if (found.same && !found.matchingCalls && !found.grabs.compared) omissions.push('nothing was compared');
      for (const text of new Set(omissions)) warn(text);
      if (found.grabs.differing.length && !output) tell('carbon: add -o FOLDER for difference images');
      process.exitCode = found.same && !(flags.strict && omissions.length) ? 0 : 1;
    });
}
