import { bundleParts, extractBundle } from '@pvrcbn/format/node';
import type { Command } from 'commander';

export function define(command: Command): void {
  command
    .argument('<input>')
    .option('-o, --output <path>')
    .option('--store')
    .option('--extract')
    .action(async (input: string, options: { output?: string; store?: boolean; extract?: boolean }) => {
      if (options.extract) await extractBundle(input, options.output ?? `${input}.parts`);
      else await bundleParts(input, options.output ?? input.replace(/(\.pvrcbn)?(\.parts)?\/*$/, '.pvrcbn'), options);
    });
}
