import { type Decoding, type Encoding, ValueError } from './codec-state.js';
import { type DecodeMembers, type Members, membersDecoder } from './compile-members.js';
import { LIMITS } from './limits.js';
import { quoteText } from './lossless-text.js';
import { SCALAR_CODECS, unsigned } from './scalar-codecs.js';
import type { Schema } from './schema.js';
import type { Field, StructSignature, Type } from './signature.js';
import { TraceError } from './trace-error.js';

/** Reads and writes one type. `encode` takes a missing value as zero, null or empty. */
export interface Codec {
  decode(from: Decoding): unknown;
  encode(to: Encoding, value: unknown): void;
}

export type Fields = Record<string, unknown>;

function asFields(value: unknown = {}): Fields {
  if (typeof value !== 'object' || !value || Array.isArray(value)) throw ValueError.expected('an object', value);
  return value as Fields;
}

export function encodeMembers(to: Encoding, members: Members, value: unknown): void {
  const given = asFields(value);
  // A call's own parameters are level 0, as they are for a reader.
  if (to.depth++ > LIMITS.nesting) throw new ValueError(`is nested over ${LIMITS.nesting} deep`);
  for (const key in given) {
    if (key !== '$type' && !members.some(({ name }) => name === key)) {
      throw new ValueError(`has no member ${quoteText(key)}; it has ${members.map(({ name }) => name).join(', ')}`);
    }
  }
  for (const { name, codec } of members) {
    try {
      codec.encode(to, given[name]);
    } catch (error) {
      throw ValueError.under(`.${name}`, error);
    }
  }
  to.depth--;
}

/** A list of fields. Their codecs are made on first use, since a type may refer to itself. */
class FieldsCodec implements Codec {
  #members?: Members;
  #decoder?: { decode: DecodeMembers };

  /** @param type The `$type` of a chain's link. */
  constructor(
    private readonly fields: readonly Field[],
    private readonly schema: Schema,
    private readonly type?: string,
  ) {}

  get members(): Members {
    this.#members ??= this.fields.map(({ name, type }) => ({ name, codec: this.schema.codec(type) }));
    return this.#members;
  }

  decode(from: Decoding): Fields {
    this.#decoder ??= membersDecoder(this.members, this.type);
    from.enter(this.fields.length);
    const fields = this.#decoder.decode(from);
    from.depth--;
    return fields;
  }

  encode(to: Encoding, value: unknown): void {
    encodeMembers(to, this.members, value);
  }
}

function unionCodec({ name, fields }: StructSignature, schema: Schema): Codec {
  const choices = fields.map((field) => new FieldsCodec([field], schema));
  return {
    decode(from) {
      const choice = from.varint();
      if (choice > fields.length) throw new TraceError(`${name} has no member ${choice}`);
      return choice ? choices[choice - 1].decode(from) : {};
    },
    encode(to, value) {
      const keys = Object.keys(asFields(value ?? {}));
      if (keys.length === 0) return to.varint(0);
      const index = fields.findIndex((field) => field.name === keys[0]);
      if (keys.length > 1 || index < 0) {
        throw new ValueError(`must have just one of ${fields.map((field) => field.name).join(', ')}`);
      }
      to.varint(index + 1);
      choices[index].encode(to, value);
    },
  };
}

function chainCodec(schema: Schema): Codec {
  const links = new Map<StructSignature, FieldsCodec>();
  // A chain is flat: the links' own chain fields are not stored.
  const codecOf = (link: StructSignature): FieldsCodec => {
    if (!links.has(link)) {
      const fields = link.fields.filter((field) => field.type !== 'chain');
      links.set(link, new FieldsCodec(fields, schema, link.name));
    }
    return links.get(link) as FieldsCodec;
  };
  return {
    decode(from) {
      const chain: Fields[] = [];
      for (let tag = from.varint(); tag; tag = from.varint()) {
        const link = schema.tagged(tag - 1);
        chain.push(codecOf(link).decode(from));
      }
      return chain;
    },
    encode(to, value) {
      if (value != null && !Array.isArray(value)) throw ValueError.expected('an array', value);
      for (const [index, entry] of ((value ?? []) as Fields[]).entries()) {
        try {
          const link = schema.type(String(asFields(entry).$type));
          if (link?.kind !== 'struct' || link.tag === undefined) {
            throw ValueError.under('.$type', ValueError.expected('the name of a known structure', entry?.$type));
          }
          to.chained.add(link);
          to.varint(link.tag + 1);
          codecOf(link).encode(to, entry);
        } catch (error) {
          throw ValueError.under(`[${index}]`, error);
        }
      }
      to.varint(0);
    },
  };
}

function arrayCodec(element: Codec, fixed: number | undefined): Codec {
  return {
    decode(from) {
      const count = fixed ?? from.varint() - 1;
      if (count < 0) return null;
      from.spend(count);
      const items: unknown[] = [];
      for (let i = 0; i < count; i++) items.push(element.decode(from));
      return items;
    },
    encode(to, value) {
      if (value == null && fixed === undefined) return to.varint(0);
      const items = value ?? new Array(fixed);
      if (!Array.isArray(items) || items.length !== (fixed ?? items.length)) {
        throw ValueError.expected(fixed === undefined ? 'an array' : `an array of ${fixed}`, value);
      }
      if (fixed === undefined) to.varint(items.length + 1);
      for (let i = 0; i < items.length; i++) {
        try {
          element.encode(to, items[i]);
        } catch (error) {
          throw ValueError.under(`[${i}]`, error);
        }
      }
    },
  };
}

function optionalCodec(inner: Codec): Codec {
  return {
    decode: (from) => (from.byte() ? inner.decode(from) : null),
    encode(to, value) {
      to.byte(value == null ? 0 : 1);
      if (value != null) inner.encode(to, value);
    },
  };
}

export function compileCodec(type: Type, schema: Schema): Codec {
  if (typeof type !== 'string') {
    if ('optional' in type) return optionalCodec(schema.codec(type.optional));
    if ('array' in type) return arrayCodec(schema.codec(type.array), type.length);
    return { decode: () => type.value, encode: () => {} };
  }
  if (type === 'chain') return chainCodec(schema);
  const scalar = SCALAR_CODECS.get(type);
  if (scalar) return scalar;
  const signature = schema.type(type);
  switch (signature?.kind) {
    case 'handle':
      return unsigned(53);
    case 'enum':
    case 'flags':
      return schema.codec(signature.base);
    case 'struct':
      return new FieldsCodec(signature.fields, schema);
    case 'union':
      return unionCodec(signature, schema);
    default:
      throw new TraceError(`the trace does not describe the type ${type}`);
  }
}
