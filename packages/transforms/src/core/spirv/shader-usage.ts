import { Capability, Decoration, Op, StorageClass } from '@pvrcbn/native-capture/internal/spirv-grammar';
import { type Operands, operandsOf, splitInstructions } from './instructions.js';

/** What a shader can touch. It errs towards more. */
export interface ShaderUsage {
  /** `writes` matters for storage descriptors only. */
  readonly bindings: readonly { readonly set: number; readonly binding: number; readonly writes: boolean }[];
  readonly readsAddresses: boolean;
  readonly writesAddresses: boolean;
  /** The code could not be read, so any bound descriptor may be read and written. */
  readonly opaque: boolean;
}

export const OPAQUE: ShaderUsage = { bindings: [], readsAddresses: true, writesAddresses: true, opaque: true };

/**
 * What an instruction does with a pointer or an image that it is given.
 * - `derives`: its result points into the same resource.
 * - `reads`: it changes nothing.
 * - `passes`: it hands the pointer on, to where a later write cannot be traced.
 * - `writes`: any other, so that a new kind of store is never missed.
 */
type Effect = 'derives' | 'reads' | 'passes' | 'writes';

const DERIVES = /AccessChain|ImageTexelPointer|^(CopyObject|Image|SampledImage)$/;
const READS = /^(Load|AtomicLoad|(Untyped)?ArrayLength\w*|Cooperative\w+Load\w*|Ptr(Equal|NotEqual|Diff))$/;
const PASSES = /^(Composite\w+|ConvertPtrToU|Bitcast|Select|Phi|ReturnValue|FunctionCall)$/;

/** @param index The place of the pointer among the instruction's ids. */
function effectOf({ form }: Operands, index: number): Effect {
  if (!form) return 'writes';
  const { name, group } = form;
  if (DERIVES.test(name)) return 'derives';
  if (READS.test(name) || (group === 'Image' && name !== 'ImageWrite')) return 'reads';
  if (name.startsWith('CopyMemory') && index === 1) return 'reads';
  return PASSES.test(name) || (name === 'Store' && index === 1) ? 'passes' : 'writes';
}

interface Variable {
  set: number;
  binding: number;
  /** It is an image or a sampler, so what is loaded from it still stands for the resource. */
  handle: boolean;
  nonWritable: boolean;
  used: boolean;
  writes: boolean;
}

/** Follows pointers from the module's variables through its functions. */
class UsageFinder {
  readonly variables = new Map<number, Variable>();
  readsAddresses = false;
  writesAddresses = false;
  /** From each pointer or image to the variable that it points into. */
  readonly #roots = new Map<number, Variable>();
  readonly #physicalTypes = new Set<number>();
  readonly #physical = new Set<number>();

  declare([opcode, first, second, third]: Uint32Array): void {
    if (opcode === Op.Capability && first === Capability.PhysicalStorageBufferAddresses) this.readsAddresses = true;
    else if (opcode === Op.TypePointer || opcode === Op.TypeUntypedPointerKHR) {
      if (second === StorageClass.PhysicalStorageBuffer) this.#physicalTypes.add(first);
    } else if (opcode === Op.Variable || opcode === Op.UntypedVariableKHR) {
      if (third === StorageClass.UniformConstant) this.#variable(second).handle = true;
    } else if (opcode === Op.Decorate) {
      if (second === Decoration.DescriptorSet) this.#variable(first).set = third;
      else if (second === Decoration.Binding) this.#variable(first).binding = third;
      else if (second === Decoration.NonWritable) this.#variable(first).nonWritable = true;
    }
  }

  run(words: Uint32Array): void {
    const operands = operandsOf(words);
    const { type, result, ids } = operands;
    if (this.#physicalTypes.has(type)) this.#physical.add(result);
    for (let index = 0; index < ids.length; index++) {
      if (this.#physical.has(ids[index]) && effectOf(operands, index) === 'writes') this.writesAddresses = true;
      const root = this.#roots.get(ids[index]);
      if (!root) continue;
      root.used = true;
      const effect = words[0] === Op.Load && root.handle ? 'derives' : effectOf(operands, index);
      if (effect === 'derives') this.#roots.set(result, root);
      else if (effect !== 'reads' && !root.nonWritable) root.writes = true;
    }
  }

  #variable(id: number): Variable {
    const fresh = { set: 0, binding: -1, handle: false, nonWritable: false, used: false, writes: false };
    const variable = this.variables.get(id) ?? fresh;
    this.variables.set(id, variable);
    this.#roots.set(id, variable);
    return variable;
  }
}

/** Reads a SPIR-V module. All of its entry points count. */
export function shaderUsage(code: Uint8Array): ShaderUsage {
  const module = splitInstructions(code);
  if (!module) return OPAQUE;
  const finder = new UsageFinder();
  let inFunctions = false;
  for (const words of module.instructions) {
    // Decoration groups are obsolete, and would hide bindings.
    if (words[0] === Op.DecorationGroup) return OPAQUE;
    inFunctions ||= words[0] === Op.Function;
    if (inFunctions) finder.run(words);
    else finder.declare(words);
  }
  const { variables, readsAddresses, writesAddresses } = finder;
  const bindings = [...variables.values()]
    .filter(({ used, binding }) => used && binding >= 0)
    .map(({ set, binding, writes }) => ({ set, binding, writes }));
  return { bindings, readsAddresses, writesAddresses, opaque: false };
}
