import { existsSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { decodeSavedText, LINE_END } from '@pvrcbn/native-capture/internal/saved-files';
import type { TestCase } from './corpus.js';

const TRACE_NAME = /\.(pvrcbn(\.zip)?|parts)\/?$/i;
const SHELL_SYNTAX = /[;|&$<>`]|^\w+=|^(exec|eval|command|time|\.) /;

function isProgram(word: string, cwd: string): boolean {
  const folders = word.includes('/') ? [cwd] : (process.env.PATH ?? '').split(delimiter);
  return folders.some((folder) => {
    const path = resolve(cwd, folder, word);
    return existsSync(path) && statSync(path).isFile();
  });
}

/** The trace that a line names, unless it is a command, which may well end with a trace's name too. */
function traceOn(line: string, cwd: string): string | undefined {
  const bare = line.replace(/\s+#.*/, '').replace(/^["'\u2018\u201c]([^"]*)["'\u2019\u201d]$/, '$1');
  // As typed, as a shell would take it, and as Windows spells it.
  const spellings = [line, bare, bare.replace(/\\(.)/g, '$1'), bare.replaceAll('\\', '/')].filter((each) =>
    TRACE_NAME.test(each),
  );
  const found = spellings.find((each) => [each, `${each}.parts`].some((path) => existsSync(resolve(cwd, path))));
  if (found !== undefined || !TRACE_NAME.test(bare)) return found;
  const [, quoted, plain] = /^["']([^"']*)["']|^(\S*)/.exec(line) ?? [];
  return /\s/.test(bare) && (SHELL_SYNTAX.test(line) || isProgram(quoted ?? plain, cwd)) ? undefined : bare;
}

export function casesOfLines(saved: Uint8Array, cwd: string): TestCase[] {
  // DOS editors end a file with Ctrl-Z.
  const lines = decodeSavedText(saved).replaceAll('\x1a', '').split(LINE_END);
  return lines
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith('#'))
    .map((name) => {
      const trace = traceOn(name, cwd);
      return trace ? { name, trace: resolve(cwd, trace) } : { name, command: ['sh', '-c', name], cwd };
    });
}
