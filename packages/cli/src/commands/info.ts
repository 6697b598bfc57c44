import { summarise, summaryText, toJson } from '@pvrcbn/transforms/internal/info';
import type { Command } from 'commander';
import { print } from '../print.js';
import { printable } from '../tell.js';
import { withTrace } from '../with-trace.js';

export function define(command: Command): void {
  command
    .description('Say what a trace holds: program, device, settings, frames, threads, memory and calls by name.')
    .argument('<file>', 'a bundle or a parts folder')
    .option('--json', 'print one JSON object')
    .option('--memory', 'measure memory even where that means a long read')
    .addHelpText('after', '\nExample:\n  carbon info cube.pvrcbn')
    .action(async (file: string, { json, memory }: { json?: boolean; memory?: boolean }) => {
      const summary = await withTrace(file, (trace) => summarise(trace, { memory }));
      await print(json ? `${toJson(summary, 2)}\n` : printable(summaryText(summary)));
    });
}
