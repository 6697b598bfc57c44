import { openTrace } from '@pvrcbn/format/node';
import type { Command } from 'commander';
import { print } from '../print.js';

export function define(command: Command): void {
  command
    .argument('<file>')
    .option('--json')
    .action(async (file: string) => print(`${JSON.stringify((await openTrace(file)).info, null, 2)}\n`));
}
