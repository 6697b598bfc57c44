// Prints values straight from their encoded bytes, since making objects of them first takes most of the time.
import type { Decoding } from './codec-state.js';
import { type Data, LoadedData } from './data.js';
import { quoteText } from './lossless-text.js';
import type { Schema } from './schema.js';
import type { EnumSignature, Field, StructSignature, Type } from './signature.js';
import { shortFloat, speller } from './spell-values.js';
import { Literal, type TextWriter } from './text-writer.js';
import { TraceError } from './trace-error.js';

export type Print = (from: Decoding, to: TextWriter) => void;
/** `json-data` is JSON with the bytes of bulk data, whose blobs must have been loaded. */
export type Style = 'text' | 'json' | 'json-data';

const NULL = new Literal('null');
const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const REMEMBERED_NAMES = 1024;
const [QUOTE, OPEN_LIST, CLOSE_LIST, CLOSE_OBJECT] = [...'"[]}'].map((sign) => sign.charCodeAt(0));

/** Prints the values of one schema as JSON, or as text for people. */
export class ValuePrinter {
  readonly json: boolean;
  readonly #named = new Map<string, Print>();
  readonly #links = new Map<StructSignature, Print>();
  readonly #comma: string;

  constructor(
    private readonly schema: Schema,
    private readonly style: Style,
  ) {
    this.json = style !== 'text';
    this.#comma = this.json ? ',' : ', ';
  }

  type(type: Type): Print {
    if (typeof type === 'string') {
      const print = this.#named.get(type) ?? this.#compile(type);
      this.#named.set(type, print);
      return print;
    }
    if ('array' in type) return this.#list(this.type(type.array), type.length);
    if ('optional' in type) {
      const inner = this.type(type.optional);
      return (from, to) => (from.byte() ? inner(from, to) : to.literal(NULL));
    }
    const name = new Literal(this.#word(type.constant));
    return (_, to) => to.literal(name);
  }

  /** What stands before a member's value. */
  key(name: string, first: boolean): string {
    return (first ? '' : this.#comma) + (this.json ? `"${name}":` : `${name}: `);
  }

  #word(word: string): string {
    return this.json ? `"${word}"` : word;
  }

  /** Members are compiled on first use, since a type may refer to itself. */
  #object(fields: readonly Field[], head = ''): Print {
    const open = new Literal(`{${head}`);
    let members: { key: Literal; print: Print }[] | undefined;
    return (from, to) => {
      members ??= fields.map(({ name, type }, at) => ({
        key: new Literal(this.key(name, !at && !head)),
        print: this.type(type),
      }));
      from.enter(members.length);
      to.literal(open);
      for (let at = 0; at < members.length; at++) {
        to.literal(members[at].key);
        members[at].print(from, to);
      }
      to.byte(CLOSE_OBJECT);
      from.depth--;
    };
  }

  #union({ name, fields }: StructSignature): Print {
    const choices = [this.#object([]), ...fields.map((field) => this.#object([field]))];
    return (from, to) => {
      const choice = from.varint();
      if (choice > fields.length) throw new TraceError(`${name} has no member ${choice}`);
      choices[choice](from, to);
    };
  }

  #list(element: Print, fixed: number | undefined): Print {
    const comma = new Literal(this.#comma);
    return (from, to) => {
      const count = fixed ?? from.varint() - 1;
      if (count < 0) return to.literal(NULL);
      from.spend(count);
      to.byte(OPEN_LIST);
      for (let at = 0; at < count; at++) {
        if (at) to.literal(comma);
        element(from, to);
      }
      to.byte(CLOSE_LIST);
    };
  }

  #link(link: StructSignature): Print {
    // In text, a constant such as sType says already what a chain's link is.
    const marked = link.fields.some(({ type }) => typeof type !== 'string' && 'constant' in type);
    const head = marked && !this.json ? '' : this.key('$type', true) + this.#word(link.name);
    const print = this.#object(
      link.fields.filter(({ type }) => type !== 'chain'),
      head,
    );
    this.#links.set(link, print);
    return print;
  }

  readonly #chain: Print = (from, to) => {
    to.byte(OPEN_LIST);
    for (let tag = from.varint(), first = true; tag; tag = from.varint(), first = false) {
      const link = this.schema.tagged(tag - 1);
      if (!first) to.ascii(this.#comma);
      (this.#links.get(link) ?? this.#link(link))(from, to);
    }
    to.byte(CLOSE_LIST);
  };

  /** Most JSON readers round numbers from 2^53 up, so those are strings. */
  #integer(value: number | bigint): string {
    return value > MAX_SAFE || value < -MAX_SAFE ? this.#word(`${value}`) : `${value}`;
  }

  #float(value: number, shorten: (value: number) => string): string {
    if (!Number.isFinite(value)) return this.#word(String(value));
    return Object.is(value, -0) ? '-0.0' : shorten(value);
  }

  #data(data: Data | null, to: TextWriter): void {
    if (!data) to.literal(NULL);
    else if (this.style === 'json-data' && data instanceof LoadedData) {
      to.ascii('{"base64":"');
      to.base64(data.bytes);
      to.ascii('"}');
    } else to.ascii(this.json ? `{"size":${data.size}}` : `<${data.size} bytes>`);
  }

  readonly #bytes: Print = (from, to) => {
    const size = from.varint() - 1;
    if (size < 0) return to.literal(NULL);
    from.skip(size);
    to.byte(this.json ? QUOTE : 0x3c);
    to.hex(from.bytes, from.at - size, from.at);
    to.byte(this.json ? QUOTE : 0x3e);
  };

  #enum(signature: EnumSignature): Print {
    const [spell, { decode }] = [speller(signature), this.schema.codec(signature.base)];
    const known = new Map<unknown, Literal>();
    return (from, to) => {
      const value = decode(from) as number | bigint;
      let literal = known.get(value);
      if (!literal) {
        const name = spell(value);
        literal = new Literal(name === undefined ? this.#integer(value) : this.#word(name));
        if (known.size < REMEMBERED_NAMES) known.set(value, literal);
      }
      to.literal(literal);
    };
  }

  #handle(type: string): Print {
    if (this.json) return (from, to) => to.integer(from.varint());
    const prefix = new Literal(`${type}#`);
    return (from, to) => {
      const id = from.varint();
      to.literal(id ? prefix : NULL);
      if (id) to.integer(id);
    };
  }

  #compile(type: string): Print {
    const { decode } = this.schema.codec(type);
    const signature = this.schema.type(type);
    if (signature?.kind === 'handle') return this.#handle(type);
    if (signature && 'values' in signature) return this.#enum(signature);
    if (signature) return signature.kind === 'union' ? this.#union(signature) : this.#object(signature.fields);
    switch (type) {
      case 'u64':
      case 'i64':
        return (from, to) => to.ascii(this.#integer(decode(from) as bigint));
      case 'f32':
      case 'f64':
        return (from, to) => to.ascii(this.#float(decode(from) as number, type === 'f32' ? shortFloat : String));
      case 'string':
        return (from, to) => {
          const text = decode(from) as string | null;
          to.text(text === null ? 'null' : quoteText(text));
        };
      case 'bytes':
        return this.#bytes;
      case 'data':
        return (from, to) => this.#data(decode(from) as Data | null, to);
      case 'chain':
        return this.#chain;
      default:
        return (from, to) => to.integer(decode(from) as number);
    }
  }
}
