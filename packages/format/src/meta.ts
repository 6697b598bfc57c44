import { z } from 'zod';
import { partName, partsIn, TAG } from './part.js';
import { RecordCursor } from './record-cursor.js';
import { Schema } from './schema.js';
import { parseJson, parseSignature, type Signature } from './signature.js';
import type { Storage } from './storage.js';
import { locate, TraceError } from './trace-error.js';

/** Facts about a trace as a whole, such as `program`, `settings` and `history`. docs/format.md lists them. */
export type Properties = Readonly<Record<string, unknown>>;

export interface Meta {
  readonly schema: Schema;
  readonly properties: Properties;
}

const anyObject = z.record(z.string(), z.unknown());

/** Reads the signatures and properties, which every other part needs. */
export async function readMeta(storage: Pick<Storage, 'names' | 'read'>): Promise<Meta> {
  const names = partsIn(storage.names)
    .filter((part) => part.kind === 'meta')
    .map(partName);
  if (names.length === 0) throw new TraceError('it is not a Carbon trace: it has no meta-0-000000.pvrcbn.part');
  const signatures: Signature[] = [];
  let properties: Properties = {};
  for (const name of names) {
    try {
      const cursor = new RecordCursor(await storage.read(name));
      while (cursor.nextRecord()) {
        const payload = cursor.take(cursor.end - cursor.at);
        if (cursor.tag === TAG.signature) signatures.push(parseSignature(payload));
        if (cursor.tag === TAG.properties)
          properties = { ...properties, ...parseJson(payload, anyObject, 'a property') };
      }
    } catch (error) {
      throw locate(error, name);
    }
  }
  return { schema: new Schema(signatures), properties };
}
