import { checkSettings } from '@pvrcbn/native-capture/internal/record';
import { recorderEnvironment } from '@pvrcbn/native-capture/node';
import type { Command } from 'commander';
import { addRecorderFlags, optionsFromFlags, type RecorderFlags } from '../recorder-flags.js';

const quoted = (text: string): string => (/^[\w/.:,@%+=-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`);

export function define(command: Command): void {
  addRecorderFlags(command)
    .description('Print the variables that turn the recorder on, for a program that `carbon record` cannot start.')
    .option('--json', 'print a JSON object in place of shell commands')
    .addHelpText('after', '\nExample:\n  (eval "$(carbon env -o cube.pvrcbn)"; vkcube --c 60)')
    .action(async (flags: RecorderFlags & { json?: boolean }) => {
      const settings = { output: flags.output, config: flags.config, options: optionsFromFlags(flags) };
      await checkSettings(settings);
      const variables = recorderEnvironment(settings);
      const lines = Object.entries(variables).map(([name, value]) => `export ${name}=${quoted(value)}`);
      process.stdout.write(`${flags.json ? JSON.stringify(variables, null, 2) : lines.join('\n')}\n`);
    });
}
