import { exportCpp } from '@pvrcbn/transforms/node';
import type { Command } from 'commander';
import { longWork } from '../long-work.js';
import { outputPath } from '../output-flags.js';
import { tell, warn } from '../tell.js';
import { wholeNumber } from '../whole-number.js';

const EXAMPLE = `
Example:
  carbon export cpp cube.pvrcbn -o cube --label cube
  cmake -S cube -B cube/build && cmake --build cube/build -j
  cube/build/cube --headless --save-frames shots`;

export function define(command: Command): void {
  command
    .description("Write a CMake project that makes the trace's calls, and needs no part of Carbon.")
    .argument('<file>', 'a bundle or a parts folder')
    .requiredOption('-o, --output <folder>', 'a new or empty folder', outputPath)
    .option('--label <name>', 'names the program, its files and its namespace', 'trace')
    .option('--file-size <bytes>', 'about the most in one source file (default: 262144)', wholeNumber)
    .addHelpText('after', EXAMPLE)
    .action(async (file: string, { output, ...options }: { output: string; label: string; fileSize?: number }) => {
      const { frames, warnings } = await longWork('Exporting', ({ signal, progress }) =>
        exportCpp(file, output, { ...options, signal, onProgress: progress }),
      );
      for (const warning of warnings) warn(warning);
      tell(`Wrote ${frames} ${frames === 1 ? 'frame' : 'frames'} to ${output}`);
    });
}
