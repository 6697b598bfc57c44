import { quoteText } from '@pvrcbn/format';

/** JSON in which no character can steer a terminal. */
export function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(/[^ -~\n]+/g, (text) => quoteText(text).slice(1, -1));
}

/** Text from a trace as it stands if it is plain, and otherwise quoted with escapes. */
export function plainText(text: string): string {
  const quoted = quoteText(text);
  return text && quoted === `"${text}"` ? text : quoted;
}
