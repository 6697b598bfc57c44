import { anyObject, parseJson } from './json-shape.js';
import { layoutOf } from './layout-of.js';
import { LIMITS } from './limits.js';
import { isUnbegun, parsePartName, partName, partsIn, TAG } from './part.js';
import { RecordCursor } from './record-cursor.js';
import { Schema } from './schema.js';
import { parseSignature, type Signature } from './signature.js';
import type { Storage } from './storage.js';
import { locate, TraceError } from './trace-error.js';

/** Facts about a trace as a whole, such as `program`, `settings` and `history`. docs/format.md lists them. */
export type Properties = Readonly<Record<string, unknown>>;

export interface Meta {
  readonly schema: Schema;
  readonly properties: Properties;
}

export const FIRST_META_NAME = partName({ kind: 'meta', stream: 0, index: 0 });

function notATrace(names: readonly string[]): TraceError {
  const others = names.length > 0 && !names.some(parsePartName);
  if (others && names.some((name) => /\.pvrcbn(\.part)?$/.test(name))) {
    const nested = names.some((name) => name.endsWith('.pvrcbn'));
    return new TraceError(
      nested
        ? 'it seems to be a zip with a trace inside: unzip it first'
        : "it seems to come from Imagination's PVRCarbon, whose format Carbon cannot read",
    );
  }
  const guess = others ? ', and seems to be a zip of other files' : '';
  return new TraceError(`it is not a Carbon trace: it has no ${FIRST_META_NAME}${guess}`);
}

/** A signature may be stored twice, but a call must have just one reading. */
function refuseConflicts(signatures: readonly Signature[]): void {
  const layouts = new Map<string, string>();
  for (const signature of signatures) {
    const key = signature.kind === 'command' ? `command ${signature.id}` : signature.name;
    const layout = `${signature.name} ${layoutOf(signature)}`;
    if ((layouts.get(key) ?? layout) !== layout) throw new TraceError(`it describes ${key} in two ways`);
    layouts.set(key, layout);
  }
}

/** Reads the signatures and properties, which every other part needs. */
export async function readMeta(storage: Pick<Storage, 'names' | 'read'>): Promise<Meta> {
  const names = partsIn(storage.names)
    .filter((part) => part.kind === 'meta')
    .map(partName);
  if (names[0] !== FIRST_META_NAME) throw notATrace(storage.names);
  const signatures: Signature[] = [];
  let properties: Properties = {};
  let size = 0;
  for (const name of names) {
    const part = await storage.read(name);
    size += part.length;
    if (size > LIMITS.jsonBytes) throw new TraceError(`its meta parts are over the limit of ${LIMITS.jsonBytes} bytes`);
    try {
      if (name !== FIRST_META_NAME && name === names.at(-1) && isUnbegun(part)) break;
      const cursor = new RecordCursor(part);
      while (cursor.nextRecord()) {
        const payload = cursor.take(cursor.end - cursor.at);
        if (cursor.tag === TAG.signature) signatures.push(parseSignature(payload));
        if (cursor.tag === TAG.properties)
          properties = { ...properties, ...parseJson<Properties>(payload, anyObject, 'a property') };
      }
    } catch (error) {
      throw locate(error, name);
    }
  }
  refuseConflicts(signatures);
  return { schema: new Schema(signatures), properties };
}
