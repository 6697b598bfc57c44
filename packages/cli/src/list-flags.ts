import { InvalidArgumentError } from 'commander';

/** Parses a flag that takes words with commas between them, and may be repeated. */
export const words = (text: string, earlier: string[] = []): string[] => [...earlier, ...text.trim().split(/\s*,\s*/)];

/** Likewise for numbers, which may keep the prefix that a dump shows them with, as in `t1` and `VkImage#12`. */
export function numbers(text: string, earlier: number[] = []): number[] {
  const given = words(text).map((word) => Number(/^(?:t|\w*#)?(\d+)$/.exec(word)?.[1]));
  if (given.some(Number.isNaN)) throw new InvalidArgumentError('Give whole numbers with commas between them.');
  return [...earlier, ...given];
}
