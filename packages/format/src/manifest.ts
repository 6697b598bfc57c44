import { count, objectOf, parseJson, such } from './json-shape.js';
import { LIMITS } from './limits.js';
import { FIRST_META_NAME } from './meta.js';
import { NewerFormatError, refuseNewer, VERSION } from './part.js';
import type { Storage } from './storage.js';
import { INDEX_NAME, type TraceIndex } from './trace-index.js';

export const MANIFEST_NAME = 'manifest.json';

const MANIFEST = { format: 'carbon-trace', version: VERSION };
const manifest = objectOf({
  format: such((value) => value === MANIFEST.format),
  version: objectOf({ major: count, minor: count }),
});

/** Refuses a newer major version by name, even one whose parts are no longer named as ours are. */
export async function checkManifest(storage: Pick<Storage, 'names' | 'read'>): Promise<void> {
  if (!storage.names.includes(MANIFEST_NAME)) return;
  try {
    const { version } = parseJson<typeof MANIFEST>(await storage.read(MANIFEST_NAME), manifest, MANIFEST_NAME);
    refuseNewer(version.major, version.minor);
  } catch (error) {
    // Many other kinds of zip have a manifest.json. Reading the signatures then says that this is no trace.
    if (error instanceof NewerFormatError || storage.names.includes(FIRST_META_NAME)) throw error;
  }
}

/** The entries that make a set of parts a bundle. An index that no reader would take is left out, and so rebuilt. */
export function manifestAndIndex(index: TraceIndex): [name: string, bytes: Uint8Array][] {
  return Object.entries({ [MANIFEST_NAME]: MANIFEST, [INDEX_NAME]: index })
    .map(([name, value]): [string, Uint8Array] => [name, new TextEncoder().encode(`${JSON.stringify(value)}\n`)])
    .filter(([, bytes]) => bytes.length <= LIMITS.jsonBytes);
}
