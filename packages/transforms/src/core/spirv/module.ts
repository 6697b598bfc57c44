import { ExecutionModel, Op } from '@pvrcbn/native-capture/internal/spirv-grammar';
import { splitInstructions } from './instructions.js';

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

const STAGES: Readonly<Record<number, string>> = {
  [ExecutionModel.Vertex]: 'vert',
  [ExecutionModel.TessellationControl]: 'tesc',
  [ExecutionModel.TessellationEvaluation]: 'tese',
  [ExecutionModel.Geometry]: 'geom',
  [ExecutionModel.Fragment]: 'frag',
  [ExecutionModel.GLCompute]: 'comp',
  [ExecutionModel.Kernel]: 'kernel',
  [ExecutionModel.TaskNV]: 'task',
  [ExecutionModel.MeshNV]: 'mesh',
  [ExecutionModel.TaskEXT]: 'task',
  [ExecutionModel.MeshEXT]: 'mesh',
};

/** Gives a module in a form that can be edited. Undefined if the bytes are not SPIR-V. */
export function readModule(bytes: Uint8Array): Module | undefined {
  const raw = splitInstructions(bytes);
  return raw && { header: [...raw.header], instructions: raw.instructions.map((words) => [...words]) };
}

export function writeModule({ header, instructions }: Module): Uint8Array {
  const body = instructions.flatMap(([opcode, ...operands]) => [opcode + (operands.length + 1) * 2 ** 16, ...operands]);
  return new Uint8Array(Uint32Array.from([...header, ...body]).buffer);
}

export function entryPointOf(instruction: Instruction): EntryPoint | undefined {
  const [opcode, model, id] = instruction;
  if (opcode !== Op.EntryPoint) return undefined;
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
