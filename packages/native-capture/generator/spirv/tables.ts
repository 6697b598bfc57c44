/** The facts of the SPIR-V grammar that Carbon needs. */
export interface SpirvTables {
  readonly registry: string;
  /** By name, without `Op`: the opcode, the class, and then the kind of each operand. A kind may end in `?` or `*`. */
  readonly instructions: Record<string, [opcode: number, group: string, ...operands: string[]]>;
  readonly enums: Record<string, Record<string, number>>;
}
