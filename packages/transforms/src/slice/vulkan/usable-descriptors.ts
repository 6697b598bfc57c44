import type { Binding, Descriptor } from './descriptors.js';

/** Whether a descriptor's objects could all be used at a point in the order of steps. */
export const isUsable = ({ target, sampler }: Descriptor, order: number): boolean =>
  (target?.usableAt(order) ?? true) && (sampler?.usableAt(order) ?? true);

/** Those descriptors of a binding, by element. */
export function usableEntries({ entries }: Binding, order: number): [number, Descriptor][] {
  return entries.flatMap((entry, at): [number, Descriptor][] =>
    typeof entry === 'object' && isUsable(entry, order) ? [[at, entry]] : [],
  );
}
