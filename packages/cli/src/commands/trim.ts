import { quoteText } from '@pvrcbn/format';
import { trimFile } from '@pvrcbn/transforms/internal/trim';
import type { TrimmedTrace } from '@pvrcbn/transforms/node';
import type { Command } from 'commander';
import { frameSpecs } from '../frames-flag.js';
import { longWork } from '../long-work.js';
import { outputPath } from '../output-flags.js';
import { positiveCount } from '../positive-count.js';
import { printJson } from '../print.js';
import { printable, tell } from '../tell.js';

interface Flags {
  frames: string;
  output: string;
  bake?: boolean;
  keepUnused?: boolean;
  batchSize?: number;
  stagingBudget?: number;
  explain?: boolean;
  json?: boolean;
}

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function describe({ path, info, frames, reports }: TrimmedTrace): void {
  const { objects = 0, earlierFrames = 0, held = [], notes = [], explanation } = reports[reports.length - 1];
  const history = earlierFrames
    ? `, and work of ${plural(earlierFrames, 'earlier frame')}, most of it for ${held[0].by}`
    : '';
  const setup = `its set-up has ${plural(info.setupCalls, 'call')}, ${plural(objects, 'object')}${history}`;
  tell(`Wrote ${path}: frames ${frames.first}-${frames.last}; ${setup}.`);
  for (const text of [...new Set(reports.flatMap(({ warnings }) => warnings)), ...notes]) tell(`carbon: ${text}`);
  if (!explanation) return;
  const list = (line: string): void => console.log(printable(line));
  list(`${path}\nObjects:`);
  for (const { type, id, name, because } of explanation.objects) {
    list(`  ${type} ${id}${name === undefined ? '' : ` ${quoteText(name)}`}: ${because}`);
  }
  list(explanation.frames.length ? 'Earlier frames:' : 'Earlier frames: none');
  for (const { frame, work, because } of explanation.frames) {
    list(`  frame ${frame}: ${plural(work, 'piece')} of work, for ${because.join(' and ')}`);
  }
}

export function define(command: Command): void {
  command
    .description('Cut frames out of a trace. It needs no GPU, unless --bake is given.')
    .argument('<file>', 'a bundle or a parts folder')
    .requiredOption('--frames <spec>', 'the frames to keep; each range becomes a file', frameSpecs)
    .requiredOption(
      '-o, --output <file>',
      'the trace to write; several ranges write NAME_frames_10-14.pvrcbn each',
      outputPath,
    )
    .option('--bake', 'replace earlier device work with uploads of its results')
    .option('--keep-unused', 'keep objects and contents that the frames never reach')
    .option(
      '--batch-size <n>',
      "the most uploads or passes in one set-up command buffer (default: the device's allocation limit / 100)",
      positiveCount,
    )
    .option(
      '--staging-budget <bytes>',
      'the most staging memory that set-up uploads share (default: 64 MiB)',
      positiveCount,
    )
    .option('--explain', 'list the objects and earlier frames that were kept, and why')
    .option('--json', 'print the reports as JSON')
    .addHelpText('after', '\nExample:\n  carbon trim game.pvrcbn --frames 100-109 -o cut.pvrcbn')
    .action(async (file: string, { output, json, ...flags }: Flags) => {
      const files = await longWork('Trimming', ({ signal, progress }) =>
        trimFile(file, output, { ...flags, signal, onProgress: progress }),
      );
      if (!json) return files.forEach(describe);
      await printJson(files.map(({ path, frames, reports }) => ({ path, frames, reports })));
    });
}
