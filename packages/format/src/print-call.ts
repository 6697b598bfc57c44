import { asEncoded, type Call } from './call.js';
import type { Fields } from './codec.js';
import type { Data } from './data.js';
import { quoteText } from './lossless-text.js';
import type { Command, Schema } from './schema.js';
import type { EnumSignature, Field, StructSignature, Type } from './signature.js';

type Print = (value: unknown) => string;

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));
const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

function hex(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += HEX[byte];
  return text;
}

/** The shortest decimal that reads back as the same 32-bit float. */
function shortFloat(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e7) return String(value);
  for (let digits = 6; ; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
}

/** Spells an enum or a set of flags. A value without a name gives undefined, and unnamed bits are shown in hex. */
function speller({ kind, values }: EnumSignature): (value: number | bigint) => string | undefined {
  const named = Object.entries(values).map(([name, value]) => ({ name, bits: BigInt(value) }));
  const known = new Map<number | bigint, string>();
  for (const { name, bits } of named.toReversed()) known.set(bits, name).set(Number(bits), name);
  if (kind === 'enum') return (value) => known.get(value);
  const single = named.filter(({ bits }) => bits > 0n && (bits & (bits - 1n)) === 0n);
  return (value) => {
    if (known.has(value) || !value) return known.get(value);
    let rest = BigInt(value);
    const names: string[] = [];
    for (const { name, bits } of single) {
      if (rest & bits) names.push(name);
      rest &= ~bits;
    }
    return [...names, ...(rest ? [`0x${rest.toString(16)}`] : [])].join('|');
  };
}

const orNull =
  (print: Print): Print =>
  (value) =>
    value === null ? 'null' : print(value);

/** Turns one schema's values into JSON or into text for people. */
class Printer {
  readonly #named = new Map<string, Print>();
  readonly #commands = new Map<Command, (call: Call) => string>();
  readonly #comma: string;

  constructor(
    private readonly schema: Schema,
    private readonly json: boolean,
  ) {
    this.#comma = json ? ',' : ', ';
  }

  call(call: Call): string {
    const { command } = asEncoded(call);
    let print = this.#commands.get(command);
    if (!print) {
      const { name, params, result } = command.signature;
      const args = this.#members(params);
      const printResult = result && orNull(this.#type(result));
      const [open, close, returns] = this.json
        ? [`"name":"${name}","args":{`, '}', ',"result":']
        : [`${name}(`, ')', ' = '];
      print = (each) => open + args(each.args) + close + (printResult ? returns + printResult(each.result) : '');
      this.#commands.set(command, print);
    }
    return print(call);
  }

  #word(word: string): string {
    return this.json ? `"${word}"` : word;
  }

  #members(fields: readonly Field[]): Print {
    const members = fields.map(({ name, type }) => ({
      name,
      key: this.json ? `"${name}":` : `${name}: `,
      print: this.#type(type),
    }));
    return (value) => {
      let text = '';
      for (const { name, key, print } of members) {
        const member = (value as Fields)[name];
        if (member !== undefined) text += (text && this.#comma) + key + (member === null ? 'null' : print(member));
      }
      return text;
    };
  }

  #list(element: Print): Print {
    return (value) => {
      let text = '';
      for (const item of value as unknown[]) text += (text && this.#comma) + (item === null ? 'null' : element(item));
      return `[${text}]`;
    };
  }

  #type(type: Type): Print {
    if (typeof type !== 'string') {
      if ('optional' in type) return this.#type(type.optional);
      return 'array' in type ? this.#list(this.#type(type.array)) : () => this.#word(type.constant);
    }
    const print = this.#named.get(type) ?? this.#compile(type);
    this.#named.set(type, print);
    return print;
  }

  #struct({ kind, name, fields }: StructSignature): Print {
    // In text, a constant such as sType says already what a chain's link is.
    const marked = fields.some(({ type }) => typeof type !== 'string' && 'constant' in type);
    const head = this.json ? `"$type":"${name}"` : marked ? '' : `$type: ${name}`;
    let members: Print | undefined;
    return (value) => {
      members ??= this.#members(fields);
      // A union's absent member must not be found on Object.prototype.
      const text = members(kind === 'union' ? Object.assign(Object.create(null), value) : value);
      return head && (value as Fields).$type ? `{${head}${text && this.#comma}${text}}` : `{${text}}`;
    };
  }

  #float(shorten: (value: number) => string): Print {
    return (value) => {
      if (!Number.isFinite(value)) return this.#word(String(value));
      return Object.is(value, -0) ? '-0.0' : shorten(value as number);
    };
  }

  #compile(type: string): Print {
    switch (type) {
      case 'u64':
      case 'i64':
        // Most JSON readers round larger numbers.
        return (value) =>
          (value as bigint) > MAX_SAFE || (value as bigint) < -MAX_SAFE ? this.#word(`${value}`) : `${value}`;
      case 'f32':
        return this.#float(shortFloat);
      case 'f64':
        return this.#float(String);
      case 'string':
        return (value) => quoteText(value as string);
      case 'bytes':
        return (value) => (this.json ? `"${hex(value as Uint8Array)}"` : `<${hex(value as Uint8Array)}>`);
      case 'data':
        return (value) => (this.json ? `{"size":${(value as Data).size}}` : `<${(value as Data).size} bytes>`);
      case 'chain':
        return this.#list((link) => this.#type((link as Fields).$type as string)(link));
    }
    const signature = this.schema.type(type);
    if (!signature) return String;
    if (signature.kind === 'handle') return this.json ? String : (id) => (id ? `${type}#${id}` : 'null');
    if ('fields' in signature) return this.#struct(signature);
    const spell = speller(signature);
    const plain = this.#type(signature.base);
    return (value) => {
      const name = spell(value as number | bigint);
      return name === undefined ? plain(value) : this.#word(name);
    };
  }
}

const printers = { json: new WeakMap<Schema, Printer>(), text: new WeakMap<Schema, Printer>() };

function printed(call: Call, style: keyof typeof printers): string {
  let printer = printers[style].get(call.schema);
  if (!printer) {
    printer = new Printer(call.schema, style === 'json');
    printers[style].set(call.schema, printer);
  }
  return printer.call(call);
}

/** One line for people: number, frame, thread and the call, with enums and flags by name. */
export function callToText(call: Call): string {
  return `${call.number ?? 'added'} ${call.setup ? 'setup' : `f${call.frame}`} t${call.thread} ${printed(call, 'text')}`;
}

/** One line of JSON. docs/commands.md describes its members. */
export function callToJson(call: Call): string {
  const marks =
    (call.setup ? '"setup":true,' : '') +
    (call.added ? '"added":true,' : '') +
    (call.endsFrame ? '"endsFrame":true,' : '');
  return `{"number":${call.number},"frame":${call.frame},"thread":${call.thread},${marks}${printed(call, 'json')}}`;
}
