import {
  type Call,
  type CommandSignature,
  createCall,
  type Field,
  type Schema,
  TraceError,
  type Type,
  type TypeSignature,
} from '@pvrcbn/format';
import type { ApiInC } from '@pvrcbn/native-capture/internal/cpp';
import { type Code, Group, invoke, wrap } from './code.js';
import type { DataFile } from './data-file.js';
import { floatLiteral, integerLiteral, stringLiteral } from './literals.js';

export type Fields = Readonly<Record<string, unknown>>;
type EnumSignature = Extract<TypeSignature, { kind: 'enum' | 'flags' }>;
type StructSignature = Extract<TypeSignature, { kind: 'struct' | 'union' }>;

/** Stands in a call's arguments for a value that the exported program works out. */
export class Computed {
  constructor(readonly code: Code) {}
}

/** What the files of one export share. */
export interface Destination {
  readonly data: DataFile;
  /** Declares a global variable in the file being written. */
  declare(name: string, type: string): string;
  warn(text: string): void;
}

export interface Spelling {
  readonly schema: Schema;
  readonly inC: ApiInC;
  /** The C++ type of a handle, where it is not the signature's name. */
  handleType?(type: string): string;
  /** The C++ types of those that `special` writes. */
  readonly specialTypes?: Readonly<Record<string, string>>;
  /** May replace a structure before it is written. */
  adapt?(type: string, value: Fields): Fields;
  /** May write a value of a named type in its own way. */
  special?(type: string, value: unknown): Code | undefined;
}

const BUILT_IN: Readonly<Record<string, string>> = {
  f32: 'float',
  f64: 'double',
  string: 'const char*',
  data: 'const unsigned char*',
};
const MOST_LISTED_RUNS = 8;
const MOST_LISTED_NUMBERS = 256;
const ZERO = /^(0|0\.0f?|nullptr|\{\}|\{(0(\.0f)?(, )?)+\})$/;

function packNumbers(type: Type, values: readonly unknown[]): Uint8Array | undefined {
  const Packed = { f32: Float32Array, i32: Int32Array, u32: Uint32Array }[String(type)];
  const isPlain = values.every((value) => typeof value === 'number');
  return Packed && isPlain ? new Uint8Array(new Packed(values).buffer) : undefined;
}

/** Writes values as C++ by the API's signatures, and never by a trace's own, which could name anything. */
export class ValuePrinter {
  readonly #names = new Map<EnumSignature, Map<bigint, string>>();
  readonly #signatures = new Map<string, CommandSignature>();
  readonly #addresses: ReadonlySet<string>;

  constructor(
    private readonly spelling: Spelling,
    private readonly destination: Destination,
  ) {
    this.#addresses = new Set(spelling.inC.addresses);
  }

  /** The variable that holds an object, such as `image12`. */
  handle(type: string, id: unknown): string {
    const cType = this.spelling.handleType?.(type) ?? type;
    if (!id) return cType === 'GLuint' ? '0' : 'nullptr';
    const noun = type
      .replace(/^(Vk|E?GL|cl_)|(KHR|EXT|NV)$/g, '')
      .replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
    return this.destination.declare(`${noun[0].toLowerCase()}${noun.slice(1)}${integerLiteral(id)}`, cType);
  }

  /** An expression that can be passed to a function. */
  value(type: Type, value: unknown): Code {
    if (value instanceof Computed) return value.code;
    if (typeof type !== 'string' && 'constant' in type) return type.constant;
    if (value === null || value === undefined) return 'nullptr';
    if (typeof type === 'string') return this.#named(type, value);
    if ('optional' in type) return wrap(`at(${this.#typeName(type.optional)}`, this.#braced(type.optional, value), ')');
    const packed =
      Array.isArray(value) && value.length > MOST_LISTED_NUMBERS ? packNumbers(type.array, value) : undefined;
    if (packed) return this.lasting(packed);
    const elements = this.#elements(type.array, value);
    return elements.length ? new Group(`list<${this.#typeName(type.array)}>({`, elements, '})') : 'nullptr';
  }

  /** Two arguments of a support function: where the runs of a write lie, and how many there are. */
  runs(runs: readonly (readonly [offset: number | bigint, size: number | bigint])[]): Code[] {
    const list =
      runs.length > 0 && runs.length <= MOST_LISTED_RUNS
        ? new Group(
            'list({',
            runs.map((run) => `Run{${run.map(integerLiteral).join(', ')}}`),
            '})',
          )
        : this.lasting(new Uint8Array(BigUint64Array.from(runs.flat(), BigInt).buffer));
    return [list, `${runs.length}`];
  }

  /** A pointer to data that outlasts its statement. */
  lasting(data: unknown): Code {
    return this.destination.data.pointerTo(data, true);
  }

  /** One of a call's arguments. */
  argument(call: Call, name: string, value = call.args[name]): Code {
    const field = this.#signatureOf(call).params.find((each) => each.name === name);
    return field ? this.#member(call.name, field, value) : '{}';
  }

  /** The call itself, with `changes` in place of its own arguments. Objects that it creates go to their variables. */
  call(call: Call, canonical: string, changes: Fields = {}): Code {
    const fields = this.#signatureOf(call).params;
    const items = this.spelling.inC.parameters[canonical].map((parameter) => {
      const field = fields.find((each) => each.name === parameter);
      const value = parameter in changes ? changes[parameter] : call.args[parameter];
      if (value instanceof Computed) return value.code;
      if (!field) return 'nullptr';
      return field.out ? this.#output(field.type, value) : this.#member(canonical, field, value);
    });
    return invoke(call.name, ...items);
  }

  /** The type of a call's result, or `undefined`. */
  resultOf(call: Call): string {
    return String(this.#signatureOf(call).result);
  }

  #signatureOf({ name }: Call): CommandSignature {
    let signature = this.#signatures.get(name);
    try {
      signature ??= createCall(this.spelling.schema, name, {}).signature;
    } catch {
      throw new TraceError('this version of Carbon does not know the command');
    }
    this.#signatures.set(name, signature);
    return signature;
  }

  #output(type: Type, value: unknown): Code {
    const inner =
      typeof type === 'string' ? type : 'optional' in type ? type.optional : 'array' in type ? type.array : '';
    if (typeof inner !== 'string' || this.spelling.schema.type(inner)?.kind !== 'handle')
      return this.value(type, value);
    if (value === null) return 'nullptr';
    const ids = [value].flat();
    const places = ids.map((id) => (id ? `&${this.handle(inner, id)}` : 'nullptr'));
    if (ids.length === 0 || (ids.length === 1 && ids[0])) return places[0] ?? 'nullptr';
    return invoke(`into<${this.#typeName(inner)}>`, ...places);
  }

  #member(owner: string, { name, type }: Field, value: unknown): Code {
    const key = `${owner}.${name}`;
    if (Object.hasOwn(this.spelling.inC.strides, key)) return `sizeof(${this.spelling.inC.strides[key]})`;
    return value && this.#addresses.has(key) ? `address(${integerLiteral(value)})` : this.value(type, value);
  }

  #typeName(type: Type): string {
    if (typeof type !== 'string') throw new TraceError('arrays of arrays cannot be exported');
    if (/^[ui]\d+$/.test(type)) return `${type[0] === 'u' ? 'u' : ''}int${type.slice(1)}_t`;
    const signature = this.spelling.schema.type(type);
    if (signature?.kind === 'handle') return this.spelling.handleType?.(type) ?? type;
    const isUndeclared = signature && 'base' in signature && !Object.hasOwn(this.spelling.inC.definitions, type);
    return isUndeclared
      ? this.#typeName(signature.base)
      : (BUILT_IN[type] ?? this.spelling.specialTypes?.[type] ?? type);
  }

  #elements(type: Type, value: unknown): Code[] {
    if (!Array.isArray(value)) throw new TraceError('an argument is not the array that the API takes');
    return value.map((element) =>
      typeof type !== 'string' && 'array' in type ? this.#braced(type, element) : this.value(type, element),
    );
  }

  #braced(type: Type, value: unknown): Code {
    if (typeof type !== 'string' && 'array' in type) return new Group('{', this.#elements(type.array, value), '}');
    const code = this.value(type, value);
    return typeof code === 'string' ? `{${code}}` : code;
  }

  #named(type: string, value: unknown): Code {
    if (/^[ui]\d+$/.test(type)) return integerLiteral(value);
    if (type === 'f32' || type === 'f64') return floatLiteral(value, type === 'f32' ? 32 : 64);
    if (type === 'string') return stringLiteral(String(value));
    if (type === 'bytes' || type === 'data') return this.destination.data.pointerTo(value);
    if (type === 'chain') return this.#chain(value as readonly Fields[]);
    const special = this.spelling.special?.(type, value);
    const signature = this.spelling.schema.type(type);
    if (special !== undefined) return special;
    if (!signature) throw new TraceError('it holds a type that this version of Carbon does not know');
    if (signature.kind === 'handle') return this.handle(type, value);
    return 'base' in signature
      ? this.#enum(signature, BigInt(integerLiteral(value)))
      : this.#struct(signature, value as Fields);
  }

  #chain([link, ...pNext]: readonly Fields[]): Code {
    return link
      ? this.value({ optional: String(this.spelling.schema.type(String(link.$type))?.name) }, { ...link, pNext })
      : 'nullptr';
  }

  #struct({ name, kind, fields }: StructSignature, given: Fields): Code {
    const value = this.spelling.adapt?.(name, given) ?? given;
    const members = fields.flatMap((field) => {
      const member = value[field.name];
      if (kind === 'union' && member === undefined) return [];
      const liesInside =
        Array.isArray(member) || member instanceof Uint8Array
          ? this.spelling.inC.definitions[name].includes(` ${field.name}[`)
          : false;
      const code = liesInside
        ? this.#braced(field.type === 'bytes' ? { array: 'u8' } : field.type, [...(member as Iterable<unknown>)])
        : this.#member(name, field, member);
      return ZERO.test(String(code)) ? [] : wrap(`.${field.name} = `, code);
    });
    return new Group('{', members, '}');
  }

  #enum(signature: EnumSignature, value: bigint): string {
    const names =
      this.#names.get(signature) ??
      new Map(
        Object.entries(signature.values)
          .reverse()
          .map(([name, number]) => [BigInt(number), name]),
      );
    this.#names.set(signature, names);
    if (names.has(value) || signature.kind === 'enum' || value <= 0n) return names.get(value) ?? integerLiteral(value);
    const bits: string[] = [];
    for (let bit = 1n; bit <= value; bit <<= 1n) if (value & bit) bits.push(names.get(bit) ?? `0x${bit.toString(16)}`);
    return bits.join(' | ');
  }
}
