import { frameGraph } from '@pvrcbn/transforms';
import { exportText } from '@pvrcbn/transforms/internal/commands';
import type { Command } from 'commander';
import { longWork } from '../long-work.js';
import { isStandardOutput, textOutputPath } from '../output-flags.js';
import { print } from '../print.js';
import { printable } from '../tell.js';
import { wholeNumber } from '../whole-number.js';
import { withTrace } from '../with-trace.js';

export function define(command: Command): void {
  command
    .description("Write one frame's passes, dispatches and transfers, and the resources between them, for Graphviz.")
    .argument('<file>', 'a bundle or a parts folder')
    .option('-o, --output <file>', 'the DOT file to write (default: standard output)', textOutputPath)
    .option('--frame <frame>', "the frame (default: the trace's first)", wholeNumber)
    .addHelpText('after', '\nExample:\n  carbon export graph cube.pvrcbn --frame 10 | dot -Tsvg -o frame.svg')
    .action(async (file: string, { output = '-', frame }: { output?: string; frame?: number }) => {
      const dot = await withTrace(file, (trace) =>
        longWork('Exporting', ({ signal }) =>
          frameGraph(trace.calls(), { frame: frame ?? trace.info.frames.first ?? 0, signal }),
        ),
      );
      await (isStandardOutput(output)
        ? print(printable(dot))
        : exportText(output, (write) => write(dot), { keep: file }));
    });
}
