// native/recorder/options/parse-value.cpp is the C++ port of this file.
import { UsageError } from '@pvrcbn/format';
import type { ValueRules } from './option.js';
import { schemaOf, wordsOf } from './value-schema.js';

/** Without the spaces and quotes that scripts and editors leave around a value. */
export const trimmed = (text: string): string => text.replace(/^[ \t\r\n"']+|[ \t\r\n"']+$/g, '');

/** Names are the same whatever their letter case, underscores and hyphens. */
export const folded = (name: string): string => trimmed(name).toLowerCase().replace(/[-_ ]/g, '');

function cleanForm({ type, choices }: ValueRules, text: string): unknown {
  const word = trimmed(text);
  const spelt = (given: string): string => choices?.find((each) => each.toLowerCase() === given.toLowerCase()) ?? given;
  if (type === 'text') return text;
  if (type === 'list') return wordsOf(text).map(spelt).join(',');
  if (type === 'boolean' || type === 'alignment') {
    if (/^(true|1|on|yes)$/i.test(word)) return true;
    if (/^(false|0|off|no)$/i.test(word)) return false;
  }
  return (type === 'count' || type === 'alignment') && /^-?\d+$/.test(word) ? Number(word) : spelt(word);
}

/** Reads a value as people type it. `source` says where it came from, for the error. */
export function parseValue(option: ValueRules, text: string, source: string): unknown {
  const { data, error } = schemaOf(option).safeParse(cleanForm(option, text));
  if (error) throw new UsageError(`${source} is ${JSON.stringify(text)}: ${error.issues[0].message}`);
  return data;
}
