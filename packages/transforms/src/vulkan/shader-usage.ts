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

const MAGIC = 0x07230203;
const OP = {
  extInst: 12,
  capability: 17,
  typePointer: 32,
  function: 54,
  call: 57,
  variable: 59,
  load: 61,
  store: 62,
  decorate: 71,
  decorationGroup: 73,
};
const DECORATION = { nonWritable: 24, binding: 33, set: 34 };
const UNIFORM_CONSTANT = 0;
const PHYSICAL_POINTER = 5349;
const PHYSICAL_CAPABILITY = 5347;

/** ImageTexelPointer, the access chains, CopyObject and Image: the result points into what word 3 does. */
const DERIVING = new Set([60, 65, 66, 67, 70, 83, 100]);

/** The words of an instruction that it may write through, or that it lets out of sight. */
function escaping(op: number, words: Uint32Array): Iterable<number> {
  // CopyMemory and its sized form, ImageWrite, AtomicStore, ReturnValue, AtomicFlagClear, and the matrix stores.
  if ([63, 64, 99, 228, 254, 319, 4458, 5360].includes(op)) return words.subarray(1, 2);
  if (op === OP.store) return words.subarray(1, 3);
  // The atomics that return a value.
  if ((op >= 229 && op <= 242) || [318, 5614, 5615, 6035].includes(op)) return words.subarray(3, 4);
  // CompositeConstruct, ConvertPtrToU, Bitcast, Select, Phi.
  if ([80, 117, 124, 169, 245].includes(op)) return words.subarray(3);
  if (op === OP.call) return words.subarray(4);
  return op === OP.extInst ? words.subarray(5) : [];
}

/** The instructions that do write through their pointer, rather than pass it on. */
const storesThrough = (op: number): boolean => ![80, 117, 124, 169, 245, 254, OP.call].includes(op);

/** Reads a SPIR-V module. All of its entry points count. */
export function shaderUsage(code: Uint8Array): ShaderUsage {
  const all = new Uint32Array(new Uint8Array(code.subarray(0, code.length & ~3)).buffer);
  if (all[0] !== MAGIC) return OPAQUE;
  const variables = new Map<number, { set: number; binding: number; writes: boolean; used: boolean; fixed: boolean }>();
  const rootOf = new Map<number, number>();
  const handles = new Set<number>();
  const physicalTypes = new Set<number>();
  const physical = new Set<number>();
  let [inFunctions, readsAddresses, writesAddresses] = [false, false, false];

  for (let at = 5; at < all.length; at += all[at] >>> 16) {
    const op = all[at] & 0xffff;
    const words = all.subarray(at, at + (all[at] >>> 16));
    if (!words.length) return OPAQUE;
    inFunctions ||= op === OP.function;
    if (!inFunctions) {
      if (op === OP.capability && words[1] === PHYSICAL_CAPABILITY) readsAddresses = true;
      if (op === OP.typePointer && words[2] === PHYSICAL_POINTER) physicalTypes.add(words[1]);
      if (op === OP.variable && words[3] === UNIFORM_CONSTANT) handles.add(words[2]);
      // Decoration groups are obsolete, and would hide bindings.
      if (op === OP.decorationGroup) return OPAQUE;
      if (op !== OP.decorate || !Object.values(DECORATION).includes(words[2])) continue;
      const variable = variables.get(words[1]) ?? { set: 0, binding: -1, writes: false, used: false, fixed: false };
      if (words[2] === DECORATION.set) variable.set = words[3];
      else if (words[2] === DECORATION.binding) variable.binding = words[3];
      else variable.fixed = true;
      variables.set(words[1], variable);
      rootOf.set(words[1], words[1]);
      continue;
    }
    for (const word of words.subarray(1)) {
      const variable = variables.get(word);
      if (variable) variable.used = true;
    }
    if (physicalTypes.has(words[1])) physical.add(words[2]);
    const root = rootOf.get(words[3]);
    if (root && (DERIVING.has(op) || (op === OP.load && handles.has(root)))) rootOf.set(words[2], root);
    for (const word of escaping(op, words)) {
      const variable = variables.get(rootOf.get(word) ?? 0);
      if (variable && !variable.fixed) variable.writes = true;
      if (physical.has(word) && storesThrough(op) && (op !== OP.store || word === words[1])) writesAddresses = true;
    }
  }
  const bindings = [...variables.values()].filter(({ used, binding }) => used && binding >= 0);
  return {
    bindings: bindings.map(({ set, binding, writes }) => ({ set, binding, writes })),
    readsAddresses,
    writesAddresses,
    opaque: false,
  };
}
