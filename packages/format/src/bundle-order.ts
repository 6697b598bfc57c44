import { partName } from './part.js';
import { inOrder, type PartSummary } from './part-summary.js';

/**
 * Sorts parts by when a reader first needs them, so that a bundle which is cut short still holds its first frames.
 * A calls part is of no use before its first frame is whole, so the data of that frame goes before it.
 */
export function inBundleOrder<T>(parts: ReadonlyMap<PartSummary, T>): [PartSummary, T][] {
  const NEVER = Number.MAX_SAFE_INTEGER;
  const firstUses = new Map<string, number>();
  for (const { needs } of parts.keys()) {
    for (const [name, { sequence }] of needs) firstUses.set(name, Math.min(sequence, firstUses.get(name) ?? NEVER));
  }
  const dueAt = ({ id, first, frameEnds }: PartSummary): number => {
    if (id.kind === 'calls') return (frameEnds[0]?.sequence ?? first) + 0.5;
    return id.kind === 'meta' ? -1 : (firstUses.get(partName(id)) ?? NEVER);
  };
  return [...parts].sort(([a], [b]) => dueAt(a) - dueAt(b) || inOrder(a, b));
}
