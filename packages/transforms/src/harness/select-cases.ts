import { UsageError } from '@pvrcbn/format';
import type { TestCase } from './corpus.js';

export interface Selection {
  /** Patterns for names, with commas between. `*` matches anything, and a leading `!` leaves the matches out. */
  readonly filter?: string;
  /** `I/N`: of the cases that pass the filter, every Nth from the Ith. I counts from 1. */
  readonly shard?: string;
}

function matches(pattern: string, name: string): boolean {
  const [first, ...pieces] = pattern.split('*');
  const last = pieces.pop();
  if (last === undefined) return name === first;
  let at = name.startsWith(first) ? first.length : -1;
  for (const piece of pieces) {
    const found = at < 0 ? -1 : name.indexOf(piece, at);
    at = found < 0 ? -1 : found + piece.length;
  }
  return at >= 0 && name.slice(at).endsWith(last);
}

function parseShard(shard: string): [index: number, count: number] {
  const [index, count] = /^\d+\/\d+$/.test(shard) ? shard.split('/').map(Number) : [];
  if (index >= 1 && index <= count) return [index - 1, count];
  throw new UsageError(`the shard ${JSON.stringify(shard)} is not I/N with I from 1 to N, as in 2/4`);
}

export function selectCases(cases: readonly TestCase[], { filter = '', shard = '1/1' }: Selection): TestCase[] {
  const [index, count] = parseShard(shard);
  const patterns = filter
    .split(',')
    .map((pattern) => pattern.trim())
    .filter(Boolean);
  const wanted = patterns.filter((pattern) => !pattern.startsWith('!'));
  const unwanted = patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1));
  const chosen = cases.filter(({ name }) => {
    const fits = (pattern: string): boolean => matches(pattern, name);
    return (wanted.length === 0 || wanted.some(fits)) && !unwanted.some(fits);
  });
  // A shard may be empty, but a run that tests nothing anywhere must not pass.
  if (chosen.length === 0) throw new UsageError(filter ? `no case matches ${filter}` : 'there are no cases');
  return chosen.filter((_, position) => position % count === index);
}
