import type { Signature, Type } from '@pvrcbn/format';

export type NumberType = 'u8' | 'u16' | 'u32' | 'u64' | 'i8' | 'i16' | 'i32' | 'i64' | 'f32' | 'f64';

/** How a C value is stored. Sizes and counts are C++ expressions. */
export type Shape =
  /** `named` is an enum or flags type. The player translates an `address`. */
  | { kind: 'number'; wire: NumberType; named?: string; address?: boolean }
  | { kind: 'handle'; type: string }
  /** For a union, `selector` is the value that picks its member. */
  | { kind: 'struct'; type: string; selector?: string }
  | { kind: 'constant'; name: string; value: number }
  | { kind: 'chain' }
  /** With `inline`, the characters, bytes or elements lie in a fixed array and not behind a pointer. */
  | { kind: 'string'; inline?: boolean }
  | { kind: 'bytes'; size: string; bulk: boolean; inline?: boolean }
  | { kind: 'array'; count: string; of: Shape; stride?: string; inline?: boolean }
  | { kind: 'fixed'; length: number; of: Shape }
  | { kind: 'pointer'; of: Shape; nullable: boolean }
  /** Not stored, and zero on replay: callbacks, allocators, connections to a window system. */
  | { kind: 'omitted' }
  /** Hand-written: `encode` and `decode` are C++ statements on `e` and `d`. */
  | { kind: 'custom'; wire: Type; encode: string; decode: string };

/** A structure's member or a command's parameter. A member's expressions reach its siblings through `v.`. */
export interface Member {
  readonly name: string;
  /** In C, with the name. */
  readonly declaration: string;
  readonly shape: Shape;
  /** Unless this holds the API ignores the value, which may be garbage. Zero is stored in its place. */
  readonly when?: string;
  readonly out?: boolean;
  /** What storing this parameter does to the handles in it: a `Binding` of recorder/handle-table.h. */
  readonly binding?: 'add' | 'replace' | 'retrieve' | 'forget';
  /** For a union's member: the selector values that pick it. */
  readonly selection?: readonly string[];
}

export interface Struct {
  readonly name: string;
  readonly union: boolean;
  readonly members: readonly Member[];
  /** Set on a structure that can be a link of a chain. */
  readonly tag?: number;
  /** The links that this structure's chain may hold. */
  readonly links: readonly string[];
  /** A statement run before encoding, which tells the members' conditions what they need of their parents. */
  readonly enter?: string;
}

export interface Command {
  /** The name that hand-written code uses, then its aliases. Each is recorded under its own name. */
  readonly names: readonly string[];
  readonly params: readonly Member[];
  readonly resultType: string;
  readonly result?: Shape;
}

/** All that the API-neutral emitters need. */
export interface Api {
  /** Also the C++ namespace and the folder of generated files. */
  readonly name: string;
  /** Ids are given in order from here. Ranges of different APIs must not meet, since they share traces. */
  readonly firstCommandId: number;
  readonly enums: readonly Extract<Signature, { kind: 'enum' | 'flags' }>[];
  readonly handles: readonly string[];
  /** Each after those that it holds by value. */
  readonly structs: readonly Struct[];
  readonly commands: readonly Command[];
}

export const isStored = (member: Member): boolean => member.shape.kind !== 'omitted';

/** A call's parameters as a trace lays them out: the inputs, then the outputs. */
export const inWireOrder = <Param extends Member>(params: readonly Param[]): Param[] => [
  ...params.filter(({ out }) => !out),
  ...params.filter(({ out }) => out),
];

/** The shapes inside `shape`, itself first. */
export function layersOf(shape: Shape): Shape[] {
  return 'of' in shape ? [shape, ...layersOf(shape.of)] : [shape];
}
