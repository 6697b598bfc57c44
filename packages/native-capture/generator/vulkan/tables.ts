/** The shape of model/vulkan.json: facts from the Khronos registry, with no prose. */
export interface VulkanTables {
  readonly registry: string;
  /** Sizes and special values, as C expressions. */
  readonly constants: Record<string, string>;
  readonly typedefs: Record<string, string>;
  readonly handles: Record<string, { parent?: string; dispatchable?: true; objectType: string }>;
  /** Values of 2^53 and above are decimal strings. */
  readonly enums: Record<string, { bits?: 32 | 64; values: Record<string, number | string> }>;
  readonly flags: Record<string, { width: 32 | 64; bits?: string }>;
  readonly structs: Record<string, { union?: true; extends?: string[]; members: Declaration[] }>;
  readonly commands: Record<string, { result: string; params: Declaration[] }>;
  readonly formats: Record<string, Format>;
  /** Other names of types and commands. */
  readonly aliases: Record<string, string>;
  /** Core versions, then extensions. */
  readonly features: Record<string, Feature>;
}

export interface Format {
  readonly blockSize: number;
  readonly blockExtent?: number[];
  /** Bits of the depth and stencil aspects. */
  readonly depth?: number;
  readonly stencil?: number;
  readonly planes?: { format: string; divisors: number[] }[];
}

export interface Feature {
  readonly kind: 'core' | 'instance' | 'device';
  readonly provisional?: true;
  /** In the registry's notation: `+` is and, `,` is or. */
  readonly depends?: string;
  readonly blocks: { depends?: string; structs?: string[]; commands?: string[] }[];
}

/** A structure's member or a command's parameter. */
export interface Declaration {
  readonly name: string;
  readonly type: string;
  readonly pointers?: number;
  readonly const?: true;
  readonly optional?: true;
  readonly dimensions?: string[];
  readonly bits?: number;
  /** One entry for each level of pointer: an expression over the sibling declarations, or `null-terminated`. */
  readonly length?: string[];
  readonly stride?: string;
  /** The one value that it may have. */
  readonly value?: string;
  /** For a union: the sibling that picks its member. For that member: the values that pick it. */
  readonly selector?: string;
  readonly selection?: string[];
  /** For an integer that is a handle: the sibling that gives its type. */
  readonly objectType?: string;
  /** The specification says by hand when this is valid, so it may be ignored under some condition. */
  readonly conditional?: true;
}
