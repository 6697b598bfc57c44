import type { Codec, Fields } from './codec.js';
import type { Decoding } from './codec-state.js';

export type Members = readonly { name: string; codec: Codec }[];
export type DecodeMembers = (from: Decoding) => Fields;

/** Compiling pays only for members that are decoded often. */
const USES_BEFORE_COMPILING = 64;

/** Gives each list of members a function of its own, which the engine can make several times quicker than a loop. */
function compile(members: Members, type: string | undefined): DecodeMembers | undefined {
  const entries = members.map(({ name }, at) => `${JSON.stringify(name)}: c${at}.decode(from)`);
  const body = `return (from) => ({${type ? '$type: type, ' : ''}${entries.join()}})`;
  try {
    const make = new Function('type', ...members.map((_, at) => `c${at}`), body);
    return make(type, ...members.map(({ codec }) => codec));
  } catch {
    // A page's security policy may forbid it.
    return undefined;
  }
}

/** @param type The `$type` of a chain's link. */
export function membersDecoder(members: Members, type?: string): { decode: DecodeMembers } {
  let uses = 0;
  const decoder = {
    decode(from: Decoding): Fields {
      if (++uses === USES_BEFORE_COMPILING) decoder.decode = compile(members, type) ?? decoder.decode;
      const fields: Fields = type ? { $type: type } : {};
      for (const { name, codec } of members) fields[name] = codec.decode(from);
      return fields;
    },
  };
  return decoder;
}
