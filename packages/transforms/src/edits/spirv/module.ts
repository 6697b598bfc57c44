export const OP = {
  entryPoint: 15,
  executionMode: 16,
  typeVoid: 19,
  typeInt: 21,
  typeFloat: 22,
  typeVector: 23,
  typeArray: 28,
  typeStruct: 30,
  typePointer: 32,
  constant: 43,
  constantComposite: 44,
  constantNull: 46,
  function: 54,
  functionEnd: 56,
  variable: 59,
  store: 62,
  decorate: 71,
  label: 248,
  return: 253,
  executionModeId: 331,
} as const;

/** An opcode, then its operands. */
export type Instruction = readonly number[];

export interface Module {
  /** Magic, version, generator, bound and schema. */
  readonly header: readonly number[];
  readonly instructions: readonly Instruction[];
}

export interface EntryPoint {
  /** The file extension that glslang gives the stage, such as `frag`. */
  readonly stage: string;
  readonly id: number;
  readonly name: string;
  /** The instruction up to the end of the name. */
  readonly head: Instruction;
  readonly variables: readonly number[];
}

const MAGIC = 0x07230203;
const HEADER_WORDS = 5;
const STAGES: Readonly<Record<number, string>> = {
  ...['vert', 'tesc', 'tese', 'geom', 'frag', 'comp', 'kernel'],
  5267: 'task',
  5268: 'mesh',
  5364: 'task',
  5365: 'mesh',
};

/** Undefined if the bytes are not SPIR-V. */
export function readModule(bytes: Uint8Array): Module | undefined {
  if (bytes.length % 4 || bytes.length < 4 * HEADER_WORDS) return undefined;
  const words = new Uint32Array(new Uint8Array(bytes).buffer);
  if (words[0] !== MAGIC) return undefined;
  const instructions: Instruction[] = [];
  for (let at = HEADER_WORDS; at < words.length; at += words[at] >>> 16) {
    const end = at + (words[at] >>> 16);
    if (end === at || end > words.length) return undefined;
    instructions.push([words[at] & 0xffff, ...words.subarray(at + 1, end)]);
  }
  return { header: [...words.subarray(0, HEADER_WORDS)], instructions };
}

export function writeModule({ header, instructions }: Module): Uint8Array {
  const body = instructions.flatMap(([opcode, ...operands]) => [opcode + (operands.length + 1) * 2 ** 16, ...operands]);
  return new Uint8Array(Uint32Array.from([...header, ...body]).buffer);
}

export function entryPointOf(instruction: Instruction): EntryPoint | undefined {
  const [opcode, model, id] = instruction;
  if (opcode !== OP.entryPoint) return undefined;
  // A string is padded with zeros, so its last word is the first whose top byte is zero.
  const end = 1 + instruction.findIndex((word, at) => at >= 3 && word >>> 24 === 0);
  const name = new TextDecoder().decode(Uint32Array.from(instruction.slice(3, end))).replace(/\0.*/s, '');
  return {
    stage: STAGES[model] ?? 'shader',
    id,
    name,
    head: instruction.slice(0, end),
    variables: instruction.slice(end),
  };
}

export const entryPointsOf = (module: Module): EntryPoint[] =>
  module.instructions.flatMap((each) => entryPointOf(each) ?? []);
