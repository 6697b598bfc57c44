import { absentFramesWarning } from '@pvrcbn/framespec/internal/lists';
import { exportText } from '@pvrcbn/transforms/internal/commands';
import { timeline } from '@pvrcbn/transforms/node';
import type { Command } from 'commander';
import { frameSpecs } from '../frames-flag.js';
import { longWork } from '../long-work.js';
import { isStandardOutput, textOutputPath } from '../output-flags.js';
import { print } from '../print.js';
import { printable, tell, warn } from '../tell.js';
import { withTrace } from '../with-trace.js';

export function define(command: Command): void {
  command
    .description("Replay a trace, and write each call's time and the device's times as JSON that Perfetto opens.")
    .argument('<file>', 'a bundle or a parts folder')
    .option('-o, --output <file>', 'the JSON file to write (default: standard output)', textOutputPath)
    .option('--frames <frames>', 'the frames to time, such as 10-14 (default: all)', frameSpecs)
    .option('--no-device-times', 'add no timestamp queries')
    .option('--device <choice>', 'an index or a part of a name')
    .addHelpText('after', '\nExample:\n  carbon export timeline cube.pvrcbn --frames 10-14 -o cube.json')
    .action(
      (
        file: string,
        { output = '-', ...flags }: { output?: string; frames?: string; deviceTimes: boolean; device?: string },
      ) =>
        withTrace(file, (trace) =>
          longWork('Timing', ({ signal }) => {
            warn(flags.frames && absentFramesWarning(flags.frames, trace.info.frames));
            const onWarning = (text: string) => tell(`carbon: ${text}`);
            const produce = (write: (text: string) => unknown) =>
              timeline(trace.calls(), { ...flags, signal, onWarning, write });
            return isStandardOutput(output)
              ? produce((text) => print(printable(text)))
              : exportText(output, produce, { keep: file, signal });
          }),
        ),
    );
}
