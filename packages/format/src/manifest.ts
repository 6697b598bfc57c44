import { z } from 'zod';
import { refuseNewer, VERSION } from './part.js';
import { parseJson } from './signature.js';
import type { Sink } from './storage.js';
import { INDEX_NAME, type TraceIndex } from './trace-index.js';

export const MANIFEST_NAME = 'manifest.json';

const manifest = z.object({
  format: z.literal('carbon-trace'),
  version: z.object({ major: z.number().int(), minor: z.number().int() }),
});

export function checkManifest(bytes: Uint8Array): void {
  const { version } = parseJson(bytes, manifest, MANIFEST_NAME);
  refuseNewer(version.major, version.minor);
}

/** Adds the two entries that make a set of parts a bundle. */
export async function addManifestAndIndex(sink: Sink, index: TraceIndex): Promise<void> {
  const json = (value: unknown): Uint8Array => new TextEncoder().encode(`${JSON.stringify(value)}\n`);
  await sink.add(INDEX_NAME, json(index));
  await sink.add(MANIFEST_NAME, json({ format: 'carbon-trace', version: VERSION } satisfies z.infer<typeof manifest>));
}
