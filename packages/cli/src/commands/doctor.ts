import { type Diagnosis, diagnose } from '@pvrcbn/native-capture/node';
import type { Command } from 'commander';
import { print } from '../print.js';

function describe({ subject, ok, details, fix }: Diagnosis): string {
  const lines = [`${ok ? 'ok     ' : 'missing'} ${subject}`, ...details, ...(fix ? [`Fix: ${fix}`] : [])];
  return `${lines.join('\n          ')}\n`;
}

export function define(command: Command): void {
  command
    .description('Try the drivers, layers, display and memory tracking of this machine, and say how to fix each lack.')
    .option('--json', 'print the findings as JSON')
    .addHelpText(
      'after',
      `
The status is 1 if nothing can be recorded or replayed here.

Example:
  carbon doctor`,
    )
    .action(async ({ json }: { json?: boolean }) => {
      const report = await diagnose();
      await print(json ? `${JSON.stringify(report, null, 2)}\n` : report.findings.map(describe).join(''));
      process.exitCode = report.usable ? 0 : 1;
    });
}
