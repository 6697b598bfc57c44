import { exportShaders } from '@pvrcbn/transforms/node';
import type { Command } from 'commander';
import { longWork } from '../long-work.js';
import { outputPath } from '../output-flags.js';
import { print } from '../print.js';
import { withTrace } from '../with-trace.js';

export function define(command: Command): void {
  command
    .description('Write each shader and OpenCL program as shader-ID.EXTENSION, and print the paths.')
    .argument('<file>', 'a bundle or a parts folder')
    .requiredOption('-o, --output <folder>', 'where to write them', outputPath)
    .addHelpText('after', '\nExample:\n  carbon export shaders cube.pvrcbn -o shaders')
    .action(async (file: string, { output }: { output: string }) => {
      const paths = await withTrace(file, (trace) =>
        longWork('Exporting', ({ signal }) => exportShaders(trace.calls(), output, { keep: file, signal })),
      );
      if (!paths.length) console.error('carbon: the trace has no shaders');
      await print(paths.map((path) => `${path}\n`).join(''));
    });
}
