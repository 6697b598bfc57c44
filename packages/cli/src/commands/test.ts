import { refuseOverwrite } from '@pvrcbn/format/internal/files';
import { parseFrameSpec } from '@pvrcbn/framespec';
import { checkOutput } from '@pvrcbn/native-capture/internal/record';
import { type CaseResult, type CorpusOptions, readCorpus, runCorpus, writeJunit } from '@pvrcbn/transforms/node';
import type { Command } from 'commander';
import { frameSpecs } from '../frames-flag.js';
import { longWork } from '../long-work.js';
import { outputPath } from '../output-flags.js';
import { positiveCount } from '../positive-count.js';
import { printable } from '../tell.js';

type Flags = CorpusOptions['defaults'] & Omit<CorpusOptions, 'defaults'> & { junit?: string };

function linesOf({ name, seconds, passed, comparisons, unchecked, failure }: CaseResult): string[] {
  if (failure) return [`FAIL ${name}: at ${failure.stage}`, ...failure.message.split('\n')];
  const work = `${name}: ${passed.join(', ')}; ${comparisons} comparisons in ${seconds.toFixed(1)} s`;
  return unchecked ? [`unchecked ${work}`, unchecked] : [`ok   ${work}`];
}

function printResult(result: CaseResult): void {
  const { warnings = [], folder } = result;
  const lines = [
    ...linesOf(result),
    ...warnings.map((text) => `warning: ${text}`),
    ...(folder ? [`files: ${folder}`] : []),
  ];
  console.log(printable(lines.join('\n       ')));
}

const patterns = (text: string, earlier?: string): string => (earlier === undefined ? text : `${earlier},${text}`);

export function define(command: Command): void {
  command
    .description('Record, replay and trim each program or trace of a corpus, and compare the pictures and read-backs.')
    .argument('<inputs...>', 'traces, .txt files with a command or a trace on each line, or .json corpora')
    .option('--trim <spec>', 'the frames to cut out (default: the middle frame and the next)', frameSpecs)
    .option('--no-trim', 'make no trim')
    .option('--bake', 'test a baked trim too')
    .option('--export', 'export each trim as C++, build it and run it')
    .option('--validate', 'fail on an API validation error in a replay')
    .option('--strict', 'fail a case that has no grab or read-back to hold its replay against')
    .option('--filter <patterns>', "only the cases with these names, as in 'cube*,!*-slow'", patterns)
    .option('--shard <I/N>', 'only the Ith of N shares of the cases, from 1/N to N/N')
    .option('-j, --jobs <n>', 'how many cases run at once (default: the number of cores)', positiveCount)
    .option('--timeout <seconds>', 'the limit on each stage of a case (default: 300)', Number)
    .option('--batch-count <n>', 'how many exports share one build (default: 8)', positiveCount)
    .option('--keep <folder>', 'keep the traces, logs and pictures there', outputPath)
    .option('--junit <file>', 'write the results as JUnit XML', outputPath)
    .addHelpText(
      'after',
      `
Programs that open windows need a display: use xvfb-run -a where there is none.

Examples:
  echo 'vkcube --c 20' > corpus.txt && carbon test corpus.txt --bake
  carbon test traces/*.pvrcbn --shard 2/4 --junit results.xml`,
    )
    .action(async (inputs: string[], flags: Flags) => {
      const { junit, trim, bake, validate, timeout, export: exported, ...options } = flags;
      const cases = (await Promise.all(inputs.map(readCorpus))).flat();
      if (typeof trim === 'string') parseFrameSpec(trim);
      if (junit) await checkOutput(junit);
      if (junit)
        for (const input of [...inputs, ...cases.flatMap(({ trace }) => trace ?? [])])
          await refuseOverwrite(input, junit);
      const defaults = { trim, bake, validate, timeout, export: exported };
      // A line for each case is the progress.
      const results = await longWork('Testing', ({ signal }) =>
        runCorpus(cases, { ...options, defaults, signal, onResult: printResult }),
      );
      if (junit) await writeJunit(junit, results);
      const failed = results.filter(({ failure }) => failure).length;
      const unchecked = results.filter((result) => result.unchecked && !result.failure).length;
      console.log(
        `${results.length - failed - unchecked} passed, ${failed} failed${unchecked ? `, ${unchecked} unchecked` : ''}`,
      );
      process.exitCode = failed ? 1 : 0;
    });
}
