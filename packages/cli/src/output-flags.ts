import { InvalidArgumentError } from 'commander';

/** Parses the name of an output that standard output cannot take: a trace, a folder, or a second report. */
export function outputPath(text: string): string {
  if (text === '') throw new InvalidArgumentError('The name is empty.');
  if (isStandardOutput(text)) throw new InvalidArgumentError('This cannot be written to standard output: give a name.');
  if (text.startsWith('--')) throw new InvalidArgumentError(`That looks like a flag. If it is a name, write ./${text}`);
  return text;
}

/** Parses the name of an output that is text. */
export const textOutputPath = (text: string): string => (isStandardOutput(text) ? text : outputPath(text));

export const isStandardOutput = (path: string): boolean => /^(-|\/dev\/stdout|\/(dev|proc\/self)\/fd\/1)$/.test(path);
