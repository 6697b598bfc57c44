import { UsageError } from '@pvrcbn/format';
import type { Option } from './option.js';
import { OPTIONS } from './option-table.js';
import { folded, parseValue, trimmed } from './parse-value.js';
import type { RecorderOptions } from './recorder-options.js';
import { membersOf, parseSavedJson, type SavedMember, type SavedValue } from './saved-json.js';

const LARGEST_FILE = 2 ** 20;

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

function textOf(value: SavedValue): string {
  if (value.kind === 'array') return value.items.map(textOf).join(',');
  return value.kind === 'text' ? value.text : value.kind;
}

function* leaves(group: SavedValue, prefix: string): Generator<SavedMember> {
  for (const member of membersOf(group, 'it')) {
    const path = prefix + trimmed(member.key);
    if (member.value.kind !== 'object') yield { ...member, key: path };
    else yield* leaves(member.value, folded(path) === 'recording' ? '' : `${path}.`);
  }
}

/** The options in a JSON object. `onUnknown` gets each key that is no option, by its dotted path. */
export function readOptions(
  root: SavedValue,
  name: string,
  onUnknown?: (member: SavedMember) => void,
): RecorderOptions {
  const options = {};
  for (const member of leaves(root, '')) {
    const [option, text] = [optionAt(member.key), textOf(member.value)];
    if (!option) onUnknown?.(member);
    else if (trimmed(text))
      setOption(options, option, parseValue(option, text, `${member.key} in ${name}, line ${member.line},`));
  }
  return options;
}

/**
 * Reads a configuration file as the recorder does, and gives its options in their clean form. A value that the
 * recorder would pass over is an error here. Unknown keys are left out; the recorder warns of them.
 */
export function parseConfiguration(saved: Uint8Array, name = 'the configuration'): RecorderOptions {
  try {
    if (saved.length > LARGEST_FILE) throw new SyntaxError('it is over 1 MiB');
    return readOptions(parseSavedJson(saved), name);
  } catch (error) {
    throw error instanceof UsageError ? error : new UsageError(`${name}: ${(error as Error).message}`);
  }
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
