import { Decoration, ExecutionMode, Op, StorageClass } from '@pvrcbn/native-capture/internal/spirv-grammar';
import { entryPointOf, entryPointsOf, type Instruction, type Module } from './module.js';

/** The other modes speak of what the old code did. */
const KEPT_MODES = [ExecutionMode.OriginUpperLeft, ExecutionMode.OriginLowerLeft, ExecutionMode.EarlyFragmentTests];

function floatBits(value: number, width: number): number {
  const bits = new Uint32Array(Float32Array.of(value).buffer)[0];
  if (width !== 16) return bits;
  const exponent = (bits >>> 23) - 112;
  return exponent > 0 ? (exponent << 10) | ((bits >>> 13) & 0x3ff) : 0;
}

/** Makes constants of any output type, beside the module's own declarations. */
class Constants {
  readonly added: Instruction[] = [];
  readonly #declared = new Map<number, Instruction>();
  #bound: number;

  constructor(
    { header, instructions }: Module,
    private readonly colour: readonly number[],
  ) {
    this.#bound = header[3];
    for (const each of instructions) {
      if (each[0] >= Op.TypeVoid && each[0] <= Op.TypePointer) this.#declared.set(each[1], each);
      else if (each[0] === Op.Constant || each[0] === Op.Variable || each[0] === Op.Function)
        this.#declared.set(each[2], each);
    }
  }

  get bound(): number {
    return this.#bound;
  }

  freshId(): number {
    return this.#bound++;
  }

  declaration(id: number): Instruction {
    return this.#declared.get(id) ?? [];
  }

  of(type: number, channel: number): number {
    const [kind, , first, second, ...rest] = this.declaration(type);
    const value = this.colour[channel] ?? 0;
    if (kind === Op.TypeFloat) return this.#add(Op.Constant, type, [floatBits(value, first)]);
    if (kind === Op.TypeInt) return this.#add(Op.Constant, type, [Math.round(value * (second ? 127 : 255))]);
    let parts: number[] = [];
    if (kind === Op.TypeVector) parts = Array.from({ length: second }, (_, at) => this.of(first, channel + at));
    if (kind === Op.TypeArray)
      parts = Array(Math.min(64, this.declaration(second)[3] ?? 0)).fill(this.of(first, channel));
    if (kind === Op.TypeStruct) parts = [first, second, ...rest].filter(Boolean).map((member) => this.of(member, 0));
    return this.#add(parts.length ? Op.ConstantComposite : Op.ConstantNull, type, parts);
  }

  #add(opcode: number, type: number, operands: readonly number[]): number {
    const id = this.freshId();
    this.added.push([opcode, type, id, ...operands]);
    return id;
  }
}

/**
 * Points each fragment entry point at a new function that writes `colour` to every output. The old code stays, unused,
 * since other entry points may share it. Undefined if the module has no fragment shader.
 */
export function writeConstant(module: Module, colour: readonly number[]): Module | undefined {
  const entries = entryPointsOf(module).filter(({ stage }) => stage === 'frag');
  if (!entries.length) return undefined;
  const constants = new Constants(module, colour);
  const decoration = (id: number, kind: number): number | undefined =>
    module.instructions.find(
      ([opcode, target, found]) => opcode === Op.Decorate && target === id && found === kind,
    )?.[3];
  const functions: Instruction[] = [];
  const replaced = new Map<number, { id: number; outputs: number[] }>();
  for (const entry of entries) {
    const outputs = entry.variables.filter(
      (variable) =>
        constants.declaration(variable)[3] === StorageClass.Output &&
        decoration(variable, Decoration.Location) !== undefined,
    );
    const [, result, , , signature] = constants.declaration(entry.id);
    const id = constants.freshId();
    functions.push([Op.Function, result, id, 0, signature], [Op.Label, constants.freshId()]);
    for (const variable of outputs) {
      const type = constants.declaration(constants.declaration(variable)[1])[3];
      functions.push([Op.Store, variable, constants.of(type, decoration(variable, Decoration.Component) ?? 0)]);
    }
    functions.push([Op.Return], [Op.FunctionEnd]);
    replaced.set(entry.id, { id, outputs });
  }
  const firstFunction = module.instructions.find(([opcode]) => opcode === Op.Function);
  const instructions = module.instructions.flatMap((each): Instruction[] => {
    if (each === firstFunction) return [...constants.added, each];
    const entry = entryPointOf(each);
    const isMode = each[0] === Op.ExecutionMode || each[0] === Op.ExecutionModeId;
    const now = replaced.get(entry?.stage === 'frag' ? entry.id : isMode ? each[1] : 0);
    if (!now) return [each];
    if (entry) return [[...entry.head.with(2, now.id), ...now.outputs]];
    return KEPT_MODES.includes(each[2]) ? [each.with(1, now.id)] : [];
  });
  return { header: module.header.with(3, constants.bound), instructions: [...instructions, ...functions] };
}
