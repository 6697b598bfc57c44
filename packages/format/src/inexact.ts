import { quoteText } from './lossless-text.js';
import type { Properties } from './meta.js';

/** Something that a replay may not reproduce exactly. */
export interface Inexact {
  /** Such as `VkImage 12`. */
  readonly object: string;
  readonly cause: string;
}

const isInexact = (entry: Partial<Inexact> | null): entry is Inexact =>
  typeof entry?.object === 'string' && typeof entry.cause === 'string';

/** Joins lists, and keeps the first of equal entries. */
export function distinctInexact(entries: Iterable<Inexact>): Inexact[] {
  const byText = new Map<string, Inexact>();
  for (const { object, cause } of entries) byText.set(JSON.stringify([object, cause]), { object, cause });
  return [...byText.values()];
}

/** The entries of a trace's `inexact` property. */
export function inexactOf({ inexact }: Properties): Inexact[] {
  return Array.isArray(inexact) ? distinctInexact(inexact.filter(isInexact)) : [];
}

/** One line in which nothing can steer a terminal. */
export function describeInexact({ object, cause }: Inexact): string {
  return `${object} may differ from the original: ${cause}`.replace(/[^ -~]+/g, (text) => quoteText(text).slice(1, -1));
}
