import { resolve } from 'node:path';
import { quoteText, UsageError } from '@pvrcbn/format';
import {
  folded,
  membersOf,
  parseSavedJson,
  parseValue,
  readOptions,
  type SavedMember,
  type SavedValue,
} from '@pvrcbn/native-capture/internal/saved-files';
import type { TestCase } from './corpus.js';

/** `file` names the corpus in errors. */
type Reader<T> = (member: SavedMember, file: string) => T;
type Readers<T> = { readonly [Key in keyof T]-?: Reader<T[Key]> };

function refuse({ key, line }: Pick<SavedMember, 'key' | 'line'>, file: string, fault: string): never {
  throw new UsageError(`${key} in ${file}, line ${line}, ${fault}`);
}

const text: Reader<string> = ({ value, ...place }, file) =>
  value.kind === 'text' ? value.text : refuse(place, file, 'must be one value');

const items: Reader<readonly SavedValue[]> = ({ value, ...place }, file) =>
  value.kind === 'array' ? value.items : refuse(place, file, 'must be a list in [ ]');

/** Takes the spellings that a recorder's option of this type does. */
const likeOption =
  <T>(type: 'boolean' | 'count' | 'frames', most?: number): Reader<T> =>
  (member, file) =>
    parseValue({ type, most }, text(member, file), `${member.key} in ${file}, line ${member.line},`) as T;

function seconds(member: SavedMember, file: string): number {
  const given = text(member, file);
  return Number(given) > 0 ? Number(given) : refuse(member, file, `is ${quoteText(given)}: expected seconds above 0`);
}

function command(member: SavedMember, file: string): string[] {
  if (member.value.kind === 'text') return ['sh', '-c', member.value.text];
  const words = items(member, file).map((value) => text({ key: 'a word of command', line: value.line, value }, file));
  return words.length ? words : refuse(member, file, 'is empty');
}

type Settings = Omit<TestCase, 'name' | 'command' | 'trace'>;

const SETTINGS: Readers<Settings> = {
  cwd: text,
  env: ({ key, value }, file) => Object.fromEntries(membersOf(value, key).map((each) => [each.key, text(each, file)])),
  recorder: ({ value }, file) =>
    readOptions(value, file, (member) => refuse(member, file, 'is not an option of the recorder')),
  status: likeOption('count', 255),
  shown: text,
  trim: (member, file) =>
    !/^\s*(false|off|no)\s*$/i.test(text(member, file)) && likeOption<string>('frames')(member, file),
  bake: likeOption('boolean'),
  export: likeOption('boolean'),
  validate: likeOption('boolean'),
  timeout: seconds,
};

const CASE: Readers<TestCase> = { name: text, command, trace: text, ...SETTINGS };

function readObject<T>(value: SavedValue, what: string, readers: Readers<T>, file: string): Partial<T> {
  const keys = Object.keys(readers) as (keyof T & string)[];
  const read: Partial<T> = {};
  for (const member of membersOf(value, what)) {
    const key = keys.find((each) => each === folded(member.key));
    if (!key) refuse(member, file, `is not a key of ${what}: use ${keys.join(', ')}`);
    read[key] = readers[key](member, file);
  }
  return read;
}

function readCase(value: SavedValue, file: string): Partial<TestCase> {
  const own = readObject(value, 'a case', CASE, file);
  const place = { key: 'the case', line: value.line };
  if (!own.command === !own.trace) refuse(place, file, 'needs either "command" or "trace"');
  if (own.trace && (own.cwd ?? own.recorder ?? own.status) !== undefined) {
    refuse(place, file, 'has "cwd", "recorder" or "status", which are for a command, and mean nothing for a trace');
  }
  return own;
}

const CORPUS: Readers<{ defaults: Settings; cases: Partial<TestCase>[] }> = {
  defaults: ({ value }, file) => readObject(value, 'the defaults', SETTINGS, file),
  cases: (member, file) => items(member, file).map((value) => readCase(value, file)),
};

export function casesOfJson(saved: Uint8Array, file: string, folder: string): TestCase[] {
  const root = parseSavedJson(saved);
  const { defaults = {}, cases } = readObject(root, 'a corpus', CORPUS, file);
  if (!cases) refuse({ key: 'the corpus', line: root.line }, file, 'has no "cases"');
  return cases.map((own) => {
    const { name, command, trace, cwd = '.', shown, ...rest } = { ...defaults, ...own };
    return {
      ...rest,
      name: name || (trace ?? command?.join(' ') ?? ''),
      command,
      trace: trace && resolve(folder, trace),
      cwd: resolve(folder, cwd),
      shown: shown && (shown.startsWith('{work}') ? shown : resolve(folder, shown)),
      env: { ...defaults.env, ...own.env },
    };
  });
}
