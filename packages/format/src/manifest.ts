import { z } from 'zod';
import { FIRST_META_NAME } from './meta.js';
import { NewerFormatError, refuseNewer, VERSION } from './part.js';
import { parseJson } from './signature.js';
import type { Sink, Storage } from './storage.js';
import { INDEX_NAME, type TraceIndex } from './trace-index.js';

export const MANIFEST_NAME = 'manifest.json';

const manifest = z.object({
  format: z.literal('carbon-trace'),
  version: z.object({ major: z.number().int(), minor: z.number().int() }),
});

/** Refuses a newer major version by name, even one whose parts are no longer named as ours are. */
export async function checkManifest(storage: Storage): Promise<void> {
  if (!storage.names.includes(MANIFEST_NAME)) return;
  try {
    const { version } = parseJson(await storage.read(MANIFEST_NAME), manifest, MANIFEST_NAME);
    refuseNewer(version.major, version.minor);
  } catch (error) {
    // Many other kinds of zip have a manifest.json. Reading the signatures then says that this is no trace.
    if (error instanceof NewerFormatError || storage.names.includes(FIRST_META_NAME)) throw error;
  }
}

/** Adds the two entries that make a set of parts a bundle. */
export async function addManifestAndIndex(sink: Sink, index: TraceIndex): Promise<void> {
  const json = (value: unknown): Uint8Array => new TextEncoder().encode(`${JSON.stringify(value)}\n`);
  await sink.add(INDEX_NAME, json(index));
  await sink.add(MANIFEST_NAME, json({ format: 'carbon-trace', version: VERSION } satisfies z.infer<typeof manifest>));
}
