import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { type TraceInfo, UsageError } from '@pvrcbn/format';
import { extractBundle, recoverBundle } from '@pvrcbn/format/node';
import { bundleJson, bundleRecording } from '@pvrcbn/transforms/node';
import { type Command, Option } from 'commander';
import { type LongWork, longWork } from '../long-work.js';
import { outputPath } from '../output-flags.js';
import { reportRecording } from '../report-recording.js';

interface Flags {
  output?: string;
  store?: boolean;
  extract?: boolean;
  recover?: boolean;
}

const warn = (message: string): void => reportRecording({ type: 'warning', message });
const written = (path: string, info: TraceInfo): void => reportRecording({ type: 'written', path, info });

const find = (path: string) => stat(path).catch(() => undefined);

/** As for every command, the name of a trace that has not been bundled yet stands for its parts folder. */
async function inputNamed(given: string): Promise<string> {
  return !(await find(given)) && (await find(`${given}.parts`))?.isDirectory() ? `${given}.parts` : given;
}

async function run(given: string, flags: Flags, { signal, progress }: LongWork): Promise<void> {
  const input = await inputNamed(given);
  const options = { store: flags.store, signal, onProgress: progress };
  const stem = resolve(input).replace(/(\.pvrcbn)?(\.parts|\.jsonl?|\.zip)?$/, '');
  if (flags.extract && (await find(input))?.isDirectory()) throw new UsageError(`${input} is a folder, not a bundle`);
  if (flags.extract) return extractBundle(input, flags.output ?? `${stem}.pvrcbn.parts`, options);
  if (flags.recover) {
    const output = flags.output ?? `${stem}_recovered.pvrcbn`;
    const { info, causes, lost } = await recoverBundle(input, output, options);
    for (const cause of causes) warn(cause);
    if (lost?.calls) warn(`${lost.frames} frames and ${lost.calls} calls are lost`);
    return written(output, info);
  }
  if (input === '-' && !flags.output) throw new UsageError('name the trace to write with -o');
  if (input === '-' || !(await find(input))?.isDirectory()) {
    const output = flags.output ?? `${stem}.pvrcbn`;
    // The usual name of a dump is that of the trace which it came from.
    if (!flags.output && (await find(output)))
      throw new UsageError(`${output} exists: name the trace to write with -o`);
    return written(output, await bundleJson(input, output, options));
  }
  const output = flags.output ?? `${stem}.pvrcbn`;
  for (const { path, info } of await bundleRecording(input, output, { ...options, onWarning: warn }))
    written(path, info);
}

export function define(command: Command): void {
  command
    .description('Make a bundle of a parts folder or of a JSON dump, unpack a bundle, or recover a damaged one.')
    .argument('<input>', 'a parts folder, or the output of `carbon dump --json` (- for standard input), or a bundle')
    .option('-o, --output <path>', 'what to write; by default it is named after the input', outputPath)
    .option('--store', 'do not compress')
    .addOption(
      new Option('--extract', 'unpack a bundle into its parts, and its frame grabs as PNG').conflicts([
        'store',
        'recover',
      ]),
    )
    .option('--recover', 'save every whole frame before the damage')
    .addHelpText(
      'after',
      `
Examples:
  carbon bundle cube.pvrcbn.parts
  carbon bundle edited.jsonl -o edited.pvrcbn
  carbon bundle --recover cut-short.pvrcbn -o saved.pvrcbn`,
    )
    .action((input: string, flags: Flags) => longWork('Bundling', (work) => run(input, flags, work)));
}
