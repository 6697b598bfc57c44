import { record } from '@pvrcbn/native-capture/internal/record';
import type { Command } from 'commander';
import { cutRangesOnDemand } from '../cut-ranges-on-demand.js';
import { addRecorderFlags, optionsFromFlags, type RecorderFlags } from '../recorder-flags.js';
import { reportOrigins, reportRecording } from '../report-recording.js';

export function define(command: Command): void {
  addRecorderFlags(command)
    .description('Run a program and record its Vulkan, OpenGL ES and OpenCL calls.')
    .argument('<program...>', 'the program and its arguments')
    .passThroughOptions()
    .addHelpText(
      'after',
      `
The program keeps its streams, signals and exit status. PVRCARBON_* variables and
pvrcarbon.json set further options.

Examples:
  carbon record -o cube.pvrcbn -- vkcube --c 60
  carbon record -o cube.pvrcbn --frames 100-109 -- vkcube --c 300`,
    )
    .action(async (program: string[], flags: RecorderFlags) => {
      const { output, config } = flags;
      const options = optionsFromFlags(flags);
      let processes = 0;
      const { status, traces, failures } = await record(program, {
        output,
        config,
        options,
        passSignals: true,
        cutRanges: cutRangesOnDemand,
        onEvent(event) {
          if (event.type === 'started') processes++;
          reportRecording(event);
        },
      });
      if (processes > 1) reportOrigins(traces);
      process.exitCode = status || (failures.length ? 1 : 0);
    });
}
