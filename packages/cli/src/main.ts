import { type Command, CommanderError, Command as Program } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { endOnClosedPipe } from './closed-pipe.js';
import { keepFreedMemory } from './keep-freed-memory.js';
import { reportFailure } from './report-failure.js';
import { printable } from './tell.js';

/** Each command is loaded only when it runs, which keeps the start quick. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<{ define(command: Command): void }>]> = {
  record: ['record a program', () => import('./commands/record.js')],
  replay: ['play a trace', () => import('./commands/replay.js')],
  trim: ['cut frames out of a trace', () => import('./commands/trim.js')],
  transform: ['rewrite a trace', () => import('./commands/transform.js')],
  bundle: ['pack, unpack or recover a recording', () => import('./commands/bundle.js')],
  info: ['summarise a trace', () => import('./commands/info.js')],
  dump: ['list calls or state', () => import('./commands/dump.js')],
  verify: ['check a trace without a device', () => import('./commands/verify.js')],
  diff: ['find where two traces differ', () => import('./commands/diff.js')],
  export: ['write shaders, images, graphs, timelines or C++', () => import('./commands/export.js')],
  view: ['browse a trace in a local page', () => import('./commands/view.js')],
  serve: ['take recordings over the network', () => import('./commands/serve.js')],
  test: ['record, trim and replay a list of programs', () => import('./commands/test.js')],
  env: ['print the variables that turn the recorder on', () => import('./commands/env.js')],
  doctor: ['report drivers, layers and what is missing', () => import('./commands/doctor.js')],
};

endOnClosedPipe();

const program = new Program('carbon')
  .description('Record, cut and replay the GPU calls of an unmodified program.')
  .version(manifest.version)
  .enablePositionalOptions()
  .configureOutput({ outputError: (text, write) => write(printable(text)) })
  .exitOverride();

try {
  const [first, second] = process.argv.slice(2);
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary);
    if (name !== (first === 'help' ? second : first)) continue;
    keepFreedMemory();
    (await load()).define(command);
  }
  await program.parseAsync();
} catch (error) {
  process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : reportFailure(error);
}
