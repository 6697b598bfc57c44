/**
 * Says whether shaders may write to the storage buffer at a binding. No query tells, so this reads their text, and
 * answers yes unless each block that could be at that binding is plainly declared `readonly`.
 */
export function storageWrites(sources: readonly (string | undefined)[]): (binding: number) => boolean {
  const always = (): boolean => true;
  const [readOnly, written] = [new Set<number>(), new Set<number>()];
  for (const source of sources) {
    const text = source?.replace(/\\\r?\n/g, '').replace(/\/\/.*|\/\*[\s\S]*?(\*\/|$)/g, ' ');
    if (text === undefined || /#\s*define.*(\b(readonly|buffer|binding)\b|##)/.test(text)) return always;
    // An array of blocks takes several bindings.
    if (/}\s*\w+\s*\[/.test(text)) return always;
    for (const declaration of text.replace(/#\s*(version|extension|define|line|pragma).*/g, '').split(/[;{}]/)) {
      if (!/\bbuffer\b/.test(declaration)) continue;
      const stated = /\bbinding\s*=\s*(0|[1-9]\d*)\s*[,)]/.exec(declaration)?.[1];
      const plainly = /\breadonly\b/.test(declaration) && !declaration.includes('#');
      if (stated !== undefined && !declaration.includes('#')) (plainly ? readOnly : written).add(Number(stated));
      else if (!plainly) return always;
      else if (!/\bbinding\b/.test(declaration)) readOnly.add(0);
    }
  }
  return (binding) => written.has(binding) || !readOnly.has(binding);
}
