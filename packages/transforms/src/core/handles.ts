import type { Call, CommandSignature, Field, Schema, Type } from '@pvrcbn/format';

type Fields = Readonly<Record<string, unknown>>;
/** Told each handle that is not null. What it returns takes the handle's place. */
type Visit = (id: number, type: string) => number | undefined;
/** Returns the same value unless a handle in it changed. */
type Walk = (value: unknown, visit: Visit) => unknown;

/** Builds walks that touch only the members in which a handle can lie. */
class Walks {
  readonly #named = new Map<string, Walk | undefined>();
  readonly commands = new Map<CommandSignature, CommandWalks>();

  constructor(private readonly schema: Schema) {}

  fields(fields: readonly Field[]): Walk | undefined {
    const walks = fields.flatMap(({ name, type }) => {
      const walk = this.#type(type);
      return walk ? [{ name, walk }] : [];
    });
    if (!walks.length) return undefined;
    return (value, visit) => {
      let result = value as Fields;
      for (const { name, walk } of walks) {
        const member = result[name];
        const changed = member ? walk(member, visit) : member;
        if (changed !== member) result = { ...result, [name]: changed };
      }
      return result;
    };
  }

  #type(type: Type): Walk | undefined {
    if (type === 'chain')
      return each((link, visit) => (this.#type(String((link as Fields).$type)) ?? same)(link, visit));
    if (typeof type === 'string') return this.#namedType(type);
    if ('optional' in type) return this.#type(type.optional);
    const element = 'array' in type ? this.#type(type.array) : undefined;
    return element && each(element);
  }

  #namedType(name: string): Walk | undefined {
    if (this.#named.has(name)) return this.#named.get(name);
    const signature = this.schema.type(name);
    // A type may hold itself.
    this.#named.set(name, (value, visit) => (this.#named.get(name) ?? same)(value, visit));
    let walk: Walk | undefined;
    if (signature?.kind === 'handle') walk = (id, visit) => visit(id as number, name) ?? id;
    else if (signature && 'fields' in signature) walk = this.fields(signature.fields);
    this.#named.set(name, walk);
    return walk;
  }
}

const same: Walk = (value) => value;

function each(walk: Walk): Walk {
  return (value, visit) => {
    const items = value as readonly unknown[];
    let copy: unknown[] | undefined;
    for (let at = 0; at < items.length; at++) {
      const changed = items[at] ? walk(items[at], visit) : items[at];
      if (changed === items[at]) continue;
      copy ??= items.slice();
      copy[at] = changed;
    }
    return copy ?? items;
  };
}

type CommandWalks = Record<'inputs' | 'later' | 'outputs' | 'result', Walk | undefined>;

/** A running recorder describes each structure at its first use, so one signature meets ever larger schemas. */
const bySchema = new WeakMap<Schema, Walks>();

function walksOf({ signature, schema }: Call): CommandWalks {
  let walks = bySchema.get(schema);
  if (!walks) {
    walks = new Walks(schema);
    bySchema.set(schema, walks);
  }
  let found = walks.commands.get(signature);
  if (found) return found;
  found = {
    inputs: walks.fields(signature.params.filter(({ out }) => !out)),
    later: walks.fields(signature.params.slice(1)),
    outputs: walks.fields(signature.params.filter(({ out }) => out)),
    result: signature.result ? walks.fields([{ name: 'result', type: signature.result }]) : undefined,
  };
  walks.commands.set(signature, found);
  return found;
}

/** Whether a handle can lie in any parameter but the first. */
export const hasLaterHandles = (call: Call): boolean => walksOf(call).later !== undefined;

/** Visits each handle that the call is given. A call whose signature has none is not decoded. */
export function forEachInput(call: Call, visit: (id: number, type: string) => void): void {
  walksOf(call).inputs?.(call.args, (id, type) => void visit(id, type));
}

/** Visits each handle that the call hands back, in a parameter or as its result. */
export function forEachOutput(call: Call, visit: (id: number, type: string) => void): void {
  const { outputs, result } = walksOf(call);
  outputs?.(call.args, (id, type) => void visit(id, type));
  result?.({ result: call.result }, (id, type) => void visit(id, type));
}

/** The call's arguments and result with each handle replaced, or undefined if none changed. */
export function mapHandles(
  call: Call,
  map: (id: number, type: string) => number,
): { args: Fields; result: unknown } | undefined {
  const { inputs = same, outputs = same, result = same } = walksOf(call);
  const args = outputs(inputs(call.args, map), map) as Fields;
  const mapped = result({ result: call.result }, map) as { result: unknown };
  return args === call.args && Object.is(mapped.result, call.result) ? undefined : { args, result: mapped.result };
}
