import { verify } from '@pvrcbn/transforms';
import type { Command } from 'commander';
import { longWork } from '../long-work.js';
import { print, printJson } from '../print.js';
import { printable, warn } from '../tell.js';
import { withTrace } from '../with-trace.js';

export function define(command: Command): void {
  command
    .description(
      'Check a trace without a device: its checksums, the lifetimes of its objects, the states of its command buffers, and that something signals each wait. Exits with 1 if there is a problem.',
    )
    .argument('<file>', 'a bundle or a parts folder')
    .option('--json', 'print the verdict as JSON')
    .addHelpText('after', '\nExample:\n  carbon verify cube.pvrcbn')
    .action(async (file: string, { json }: { json?: boolean }) => {
      const verdict = await withTrace(file, (trace) =>
        longWork('Verifying', ({ signal, progress }) => verify(trace, { signal, onProgress: progress })),
      );
      const { ok, calls, problems, problemCount } = verdict;
      const lines = problems.map(({ text }) => text);
      if (problemCount > problems.length) lines.push(`… and ${problemCount - problems.length} more`);
      lines.push(`${calls} calls checked, ${problemCount || 'no'} problem${problemCount === 1 ? '' : 's'}`);
      await (json ? printJson(verdict) : print(printable(`${lines.join('\n')}\n`)));
      if (!calls && ok) warn('the trace has no calls, so nothing was checked');
      if (!ok) process.exitCode = 1;
    });
}
