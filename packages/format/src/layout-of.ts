import type { Field, Signature, Type } from './signature.js';

function spellType(type: Type): string {
  if (typeof type === 'string') return type;
  if ('optional' in type) return `${spellType(type.optional)}?`;
  return 'array' in type ? `${spellType(type.array)}[${type.length ?? ''}]` : `=${type.value}`;
}

const spellFields = (fields: readonly Field[]): string =>
  fields.map(({ name, type, out }) => `${out ? 'out ' : ''}${name}:${spellType(type)}`).join();

/**
 * What decides a signature's bytes on the wire, as text to compare. Later models know more enum values, which changes
 * none. It is not JSON of the signature, whose keys come in one order from a model and in another from a file.
 */
export function layoutOf(signature: Signature): string {
  switch (signature.kind) {
    case 'command':
      return `(${spellFields(signature.params)})${spellType(signature.result ?? '')}`;
    case 'struct':
    case 'union':
      return `${signature.kind} ${signature.tag ?? ''}{${spellFields(signature.fields)}}`;
    case 'handle':
      return signature.kind;
    default:
      return signature.base;
  }
}
