import { callToJson, callToText } from '@pvrcbn/format';
import { openTrace } from '@pvrcbn/format/node';
import { parseFrameSpec } from '@pvrcbn/framespec';
import { selectCalls } from '@pvrcbn/transforms/inspect';
import type { Command } from 'commander';
import { print } from '../print.js';

export function define(command: Command): void {
  command
    .argument('<file>')
    .option('--json')
    .option('--frames <spec>')
    .option('--name <names>')
    .action(async (file: string, options: { json?: boolean; frames?: string; name?: string }) => {
      process.stdout.on('error', () => process.exit(141));
      const trace = await openTrace(file);
      const frames = options.frames === undefined ? undefined : parseFrameSpec(options.frames);
      for await (const batch of selectCalls(trace, { frames, names: options.name?.split(',') }).batches()) {
        await print(batch.map((call) => `${(options.json ? callToJson : callToText)(call)}\n`).join(''));
      }
    });
}
