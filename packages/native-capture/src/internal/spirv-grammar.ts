import { instructions } from '../generated/spirv/grammar.js';

export { Capability, Decoration, ExecutionMode, ExecutionModel, Op, StorageClass } from '../generated/spirv/grammar.js';

export interface InstructionForm {
  /** Without `Op`. */
  readonly name: string;
  /** The grammar's class, such as `Image` or `Atomic`. */
  readonly group: string;
  /** The kind of each operand. One that ends in `?` is optional, and one that ends in `*` repeats. */
  readonly operands: readonly string[];
}

/** Every instruction of the SPIR-V grammar, by opcode. */
export function instructionForms(): Map<number, InstructionForm> {
  const table: Record<string, [number, string, ...string[]]> = JSON.parse(instructions);
  return new Map(
    Object.entries(table).map(([name, [opcode, group, ...operands]]) => [opcode, { name, group, operands }]),
  );
}
