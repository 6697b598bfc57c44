import { readFileSync } from 'node:fs';

/** The facts in model/gles.json, which cover OpenGL ES 2.0 to 3.2 and EGL. */
export interface GlesTables {
  readonly source: string;
  /** From each version and extension to the commands that it adds. */
  readonly features: Record<string, string[]>;
  readonly commands: Record<string, Prototype>;
  /** From each other name of a command, desktop OpenGL's too, to the name that the registry makes it an alias of. */
  readonly aliases: Record<string, string>;
  /** Those that fit 32 bits. */
  readonly constants: Record<string, number>;
  /** The constants that parameters of one kind take. Only the groups that the model uses are here. */
  readonly groups: Record<string, string[]>;
}

export interface Prototype {
  readonly result: string;
  readonly params: readonly Parameter[];
}

export interface Parameter {
  readonly name: string;
  /** In C. */
  readonly type: string;
  readonly group?: string;
  /** The kind of object that it names. */
  readonly object?: string;
  /** An expression over the other parameters. `COMPSIZE(…)` means that the registry does not know. */
  readonly length?: string;
}

/** Groups that need a type of their own: flags, and enums whose small values mean other things elsewhere. */
export const GROUPS: Readonly<Record<string, 'enum' | 'flags'>> = {
  PrimitiveType: 'enum',
  BlendingFactor: 'enum',
  StencilOp: 'enum',
  ClearBufferMask: 'flags',
  MapBufferAccessMask: 'flags',
  BufferStorageMask: 'flags',
  MemoryBarrierMask: 'flags',
  UseProgramStageMask: 'flags',
  SyncObjectMask: 'flags',
};

export const TABLES_FILE = new URL('../../model/gles.json', import.meta.url);
export const readTables = (): GlesTables => JSON.parse(readFileSync(TABLES_FILE, 'utf8'));
