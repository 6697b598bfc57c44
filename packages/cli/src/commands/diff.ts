import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { encodePng, type Picture } from '@pvrcbn/format';
import { parseFrameSpec } from '@pvrcbn/framespec';
import { diffText, diffTraces } from '@pvrcbn/transforms';
import { toJson } from '@pvrcbn/transforms/internal/dump';
import type { Command } from 'commander';
import { numbers, words } from '../list-flags.js';
import { longWork } from '../long-work.js';
import { print } from '../print.js';
import { withTrace } from '../with-trace.js';

interface Flags {
  json?: boolean;
  output?: string;
  frames?: string;
  thread?: number[];
  ignore?: string[];
}

const saveIn = (folder: string) => async (name: string, image: Picture) => {
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, `diff-${name}`), await encodePng(image));
};

export function define(command: Command): void {
  command
    .description(
      'Find the first call in which two traces differ, and the frame grabs that differ. Exits with 1 if any do.',
    )
    .argument('<a>', 'a bundle or a parts folder')
    .argument('<b>', 'another')
    .option('-o, --output <folder>', 'write diff-frame-N.png there for each grab that differs')
    .option('--frames <spec>', 'only these frames, and no set-up')
    .option('--thread <numbers>', 'only calls of these threads', numbers)
    .option('--ignore <names>', 'leave out these commands; * stands for any text', words)
    .option('--json', 'print one JSON object')
    .addHelpText('after', '\nExample:\n  carbon diff good.pvrcbn bad.pvrcbn -o differences')
    .action(async (first: string, second: string, { json, output, thread: threads, ignore, ...flags }: Flags) => {
      const frames = flags.frames === undefined ? undefined : parseFrameSpec(flags.frames);
      const options = { frames, threads, ignore, onImage: output === undefined ? undefined : saveIn(output) };
      const found = await longWork('Comparing', ({ signal, progress: onProgress }) =>
        withTrace(first, (a) => withTrace(second, (b) => diffTraces(a, b, { ...options, signal, onProgress }))),
      );
      await print(json ? `${toJson(found, 2)}\n` : diffText(found));
      if (found.grabs.differing.length && !output)
        process.stderr.write('carbon: add -o FOLDER for difference images\n');
      process.exitCode = found.same ? 0 : 1;
    });
}
