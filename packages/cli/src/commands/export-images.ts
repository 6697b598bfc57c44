import { exportImages } from '@pvrcbn/transforms/node';
import { type Command, Option } from 'commander';
import { longWork } from '../long-work.js';
import { outputPath } from '../output-flags.js';
import { print } from '../print.js';
import { tell } from '../tell.js';
import { wholeNumber } from '../whole-number.js';
import { withTrace } from '../with-trace.js';

export function define(command: Command): void {
  command
    .description('Replay up to a draw, write its targets and textures as PNG files, and print the paths.')
    .argument('<file>', 'a bundle or a parts folder')
    .requiredOption('-o, --output <folder>', 'where to write them', outputPath)
    .option('--at <address>', "a call's number, or SUBMIT.BUFFER.COMMAND (default: the last draw)")
    .addOption(new Option('--frame <frame>', 'at the last draw of this frame').argParser(wholeNumber).conflicts('at'))
    .option('--device <choice>', 'an index or a part of a name')
    .addHelpText('after', '\nExample:\n  carbon export images cube.pvrcbn --at 120.0.4 -o images')
    .action(async (file: string, flags: { output: string; at?: string; frame?: number; device?: string }) => {
      const onWarning = (text: string) => tell(`carbon: ${text}`);
      const paths = await withTrace(file, (trace) =>
        longWork('Exporting', ({ signal }) =>
          exportImages(trace.calls(), flags.output, { ...flags, keep: file, signal, onWarning }),
        ),
      );
      await print(paths.map((path) => `${path}\n`).join(''));
    });
}
