import { stat } from 'node:fs/promises';
import { refuseOverwrite } from '@pvrcbn/format/internal/files';
import { NAMED_TRANSFORMS } from '@pvrcbn/transforms/internal/commands';
import { loadTransform, transformFile } from '@pvrcbn/transforms/node';
import type { Command } from 'commander';
import { longWork } from '../long-work.js';
import { outputPath } from '../output-flags.js';
import { printJson } from '../print.js';
import { tell } from '../tell.js';

function listing(): string {
  return Object.entries(NAMED_TRANSFORMS)
    .flatMap(([name, { summary, options = {} }]) => [
      `  ${name.padEnd(24)}${summary}`,
      ...Object.entries(options).map(([key, help]) => `      ${`${key}:`.padEnd(20)}${help}`),
    ])
    .join('\n');
}

export function define(command: Command): void {
  command
    .description('Apply transforms to a trace, in the order given.')
    .argument('<file>', 'a bundle or a parts folder')
    .requiredOption('-o, --output <file>', 'the trace to write', outputPath)
    .requiredOption(
      '--use <transforms...>',
      'NAME, NAME=VALUE or NAME=key:value,key:value; NAME may be the path of a module',
    )
    .option('--json', 'print the reports as JSON')
    .addHelpText(
      'after',
      () =>
        `\nTransforms:\n${listing()}\n\nExample:\n  carbon transform game.pvrcbn -o short.pvrcbn --use trim=100-109 dropQueries ./mine.mjs`,
    )
    .action(async (file: string, { output, use, json }: { output: string; use: string[]; json?: boolean }) => {
      // Modules and shaders are inputs too.
      for (const word of new Set(use.flatMap((text) => [text, ...text.split(/[=:,]/)]))) {
        if ((await stat(word).catch(() => undefined))?.isFile()) await refuseOverwrite(word, output);
      }
      const transforms = (await Promise.all(use.map(loadTransform))).flat();
      const { info, reports } = await longWork('Transforming', ({ signal, progress }) =>
        transformFile(file, output, transforms, { signal, onProgress: progress }),
      );
      if (json) await printJson(reports);
      for (const { transform, warnings } of reports) for (const text of warnings) tell(`carbon: ${transform}: ${text}`);
      tell(`Wrote ${output}: ${info.calls} calls.`);
    });
}
