import { UsageError } from '@pvrcbn/format';
import type { Option } from './option.js';
import { OPTIONS } from './option-table.js';
import { parseValue, trimmed } from './parse-value.js';
import type { RecorderOptions } from './recorder-options.js';
import { parseSavedJson } from './saved-json.js';

const LARGEST_FILE = 2 ** 20;
const DEEPEST = 32;

const folded = (name: string): string => trimmed(name).toLowerCase().replace(/[-_ ]/g, '');
const isGroup = (value: unknown): value is object => typeof value === 'object' && !Array.isArray(value);

function optionAt(path: string): Option | undefined {
  return OPTIONS.find(({ path: own, otherPaths = [] }: Option) =>
    [own, ...otherPaths].map(folded).includes(folded(path)),
  );
}

function setOption(options: object, { path }: Option, value: unknown): void {
  const keys = path.split('.');
  let group = options as Record<string, unknown>;
  for (const key of keys.slice(0, -1)) {
    group[key] ??= {};
    group = group[key] as Record<string, unknown>;
  }
  group[keys[keys.length - 1]] = value;
}

function* leaves(group: object, prefix: string, depth: number): Generator<[path: string, text: string]> {
  if (depth > DEEPEST) throw new SyntaxError('it is nested too deeply');
  for (const [key, value] of Object.entries(group)) {
    if (value === null) continue;
    const path = prefix + trimmed(key);
    if (isGroup(value)) yield* leaves(value, folded(path) === 'recording' ? '' : `${path}.`, depth + 1);
    else yield [path, String(value)];
  }
}

/**
 * Reads a configuration file as the recorder does, and gives its options in their clean form. A value that the
 * recorder would pass over is an error here. Unknown keys are left out; the recorder warns of them.
 */
export function parseConfiguration(saved: Uint8Array, name = 'the configuration'): RecorderOptions {
  const options = {};
  try {
    if (saved.length > LARGEST_FILE) throw new SyntaxError('it is over 1 MiB');
    const root = parseSavedJson(saved);
    if (!root || !isGroup(root)) throw new SyntaxError('it is not a JSON object');
    for (const [path, text] of leaves(root, '', 0)) {
      const option = optionAt(path);
      if (!option || !trimmed(text)) continue;
      setOption(options, option, parseValue(option, text, `${path} in ${name}`));
    }
  } catch (error) {
    throw error instanceof UsageError ? error : new UsageError(`${name}: ${(error as Error).message}`);
  }
  return options;
}

/** Lays the `PVRCARBON_*` variables over `base`. A value that the recorder would pass over is an error here. */
export function parseVariables(
  env: Readonly<Record<string, string | undefined>>,
  base: RecorderOptions,
): RecorderOptions {
  const options = structuredClone(base);
  for (const [name, text = ''] of Object.entries(env)) {
    const option = OPTIONS.find(({ variable }) => folded(`PVRCARBON_${variable}`) === folded(name));
    if (option && trimmed(text)) setOption(options, option, parseValue(option, text, name));
  }
  return options;
}
