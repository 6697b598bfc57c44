import { type Codec, compileCodec } from './codec.js';
import { type DecodeMembers, type Members, membersDecoder } from './compile-members.js';
import { layoutOf } from './layout-of.js';
import type { CommandSignature, Signature, StructSignature, Type, TypeSignature } from './signature.js';
import { TraceError } from './trace-error.js';

function namesIn(type: Type): string[] {
  if (typeof type === 'string') return [type];
  return 'constant' in type ? [] : namesIn('optional' in type ? type.optional : type.array);
}

/** The names of the types that a signature's fields and result have. */
function typesIn(signature: Signature): string[] {
  if (signature.kind !== 'command')
    return 'fields' in signature ? signature.fields.flatMap(({ type }) => namesIn(type)) : [];
  return [...(signature.result ? [signature.result] : []), ...signature.params.map(({ type }) => type)].flatMap(
    namesIn,
  );
}

/** A command as calls refer to it: its signature, and where the types in that signature are found. */
export class Command {
  readonly name: string;
  #codecs?: CommandCodecs;
  #startsWithHandle?: boolean;
  #holdsData?: boolean;
  #variants?: Map<string, Command>;

  /** @param chained The structures that chains in this command's calls may hold. A writer must describe them too. */
  constructor(
    readonly signature: CommandSignature,
    readonly schema: Schema,
    readonly chained: readonly StructSignature[],
  ) {
    this.name = signature.name;
  }

  /** The same command for calls whose chains hold just these structures. */
  withChained(chained: readonly StructSignature[]): Command {
    const key = chained.map((link) => link.name).join();
    this.#variants ??= new Map();
    if (!this.#variants.has(key)) this.#variants.set(key, new Command(this.signature, this.schema, chained));
    return this.#variants.get(key) as Command;
  }

  get startsWithHandle(): boolean {
    if (this.#startsWithHandle !== undefined) return this.#startsWithHandle;
    const [first] = this.signature.params;
    this.#startsWithHandle =
      typeof first?.type === 'string' && !first.out && this.schema.type(first.type)?.kind === 'handle';
    return this.#startsWithHandle;
  }

  /** Whether its calls can hold bulk data outside a chain. */
  get holdsData(): boolean {
    this.#holdsData ??= this.schema.closure(this.signature).some((signature) => typesIn(signature).includes('data'));
    return this.#holdsData;
  }

  get codecs(): CommandCodecs {
    if (this.#codecs) return this.#codecs;
    const { params, result } = this.signature;
    const inWireOrder = [...params.filter((param) => !param.out), ...params.filter((param) => param.out)];
    const members = inWireOrder.map(({ name, type }) => ({ name, codec: this.schema.codec(type) }));
    this.#codecs = {
      params: members,
      decoder: membersDecoder(members),
      result: result === undefined ? undefined : this.schema.codec(result),
    };
    return this.#codecs;
  }
}

interface CommandCodecs {
  readonly params: Members;
  readonly decoder: { decode: DecodeMembers };
  readonly result: Codec | undefined;
}

/** A set of signatures: those stored in one trace, or all those of an API. */
export class Schema {
  /** @internal By command id. */
  readonly commandsById: (Command | undefined)[] = [];
  readonly #commands = new Map<string, Command>();
  readonly #types = new Map<string, TypeSignature>();
  readonly #tagged = new Map<number, StructSignature>();
  readonly #codecs = new Map<string, Codec>();

  constructor(signatures: Iterable<Signature>) {
    const chained: StructSignature[] = [];
    for (const signature of signatures) {
      if (signature.kind === 'command') {
        const command = new Command(signature, this, chained);
        this.commandsById[signature.id] = command;
        this.#commands.set(signature.name, command);
        continue;
      }
      this.#types.set(signature.name, signature);
      if (signature.kind === 'struct' && signature.tag !== undefined) {
        this.#tagged.set(signature.tag, signature);
        chained.push(signature);
      }
    }
  }

  /** @internal */
  command(name: string): Command | undefined {
    return this.#commands.get(name);
  }

  /** Every type and command. */
  signatures(): Signature[] {
    return [...this.#types.values(), ...[...this.#commands.values()].map((command) => command.signature)];
  }

  /** Whether this schema reads and spells whatever `signature` describes just as it does. */
  agreesWith(signature: Signature): boolean {
    const own = signature.kind === 'command' ? this.command(signature.name)?.signature : this.type(signature.name);
    if (!own || layoutOf(own) !== layoutOf(signature)) return false;
    if (!('values' in signature && 'values' in own)) return true;
    return Object.entries(signature.values).every(([name, value]) => own.values[name] === value);
  }

  /** The signature of a named type. Built-in types have none. */
  type(name: string): TypeSignature | undefined {
    return this.#types.get(name);
  }

  /** @internal */
  tagged(tag: number): StructSignature {
    const found = this.#tagged.get(tag);
    if (!found) throw new TraceError(`a chain holds structure ${tag}, which the trace does not describe`);
    return found;
  }

  /** @internal */
  codec(type: Type): Codec {
    if (typeof type !== 'string') return compileCodec(type, this);
    let codec = this.#codecs.get(type);
    if (!codec) {
      codec = compileCodec(type, this);
      this.#codecs.set(type, codec);
    }
    return codec;
  }

  /** `signature` and every type that it names, at any depth. */
  closure(signature: Signature): Signature[] {
    const found = new Set([signature]);
    for (const next of found) {
      for (const name of typesIn(next)) found.add(this.#types.get(name) ?? signature);
    }
    return [...found];
  }
}
