import { distance } from 'fastest-levenshtein';

/** The endings in which British and American English differ, in the American form. */
const american = (name: string): string =>
  name
    .replace(/(?<=[a-z]{3})our/gi, 'or')
    .replace(/(?<=[a-z]{3})is(?=e|ation|ing)/gi, 'iz')
    .replace(/(?<=gr)e(?=y)/gi, 'a');

/** The one of `names` that `typed` is, in either spelling of English. */
export const sameWord = (typed: string, names: readonly string[]): string | undefined =>
  names.find((name) => american(name) === american(typed));

/** `did you mean NAME?` if one of `names` is close to `typed`, and otherwise nothing. */
export function suggestion(typed: string, names: readonly string[]): string {
  const plain = (name: string): string => american(name).toLowerCase().replace(/[-_]/g, '');
  const [nearest] = names
    .map((name) => ({ name, edits: distance(plain(typed), plain(name)) }))
    .sort((a, b) => a.edits - b.edits);
  return nearest && nearest.edits <= Math.max(2, nearest.name.length / 4) ? `did you mean ${nearest.name}?` : '';
}
