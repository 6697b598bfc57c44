import { readFileSync } from 'node:fs';
import { inRepository } from '../../support/index.js';

export interface Member {
  readonly name: string;
  readonly type: string;
  readonly pointers?: number;
  readonly const?: boolean;
  readonly length?: string[];
  readonly dimensions?: string[];
  readonly value?: string;
}

export interface FormatFacts {
  readonly blockSize: number;
  readonly blockExtent?: number[];
  readonly depth?: number;
  readonly stencil?: number;
  readonly planes?: { format: string; divisors: number[] }[];
}

/** The facts of the Vulkan registry, with none of the overlay that Carbon puts on them. */
export const registry: {
  typedefs: Record<string, string>;
  handles: Record<string, unknown>;
  enums: Record<string, { values: Record<string, number> }>;
  flags: Record<string, { width: number; bits?: string }>;
  structs: Record<string, { union?: boolean; members: Member[] }>;
  commands: Record<string, { result: string; params: Member[] }>;
  formats: Record<string, FormatFacts>;
  aliases: Record<string, string>;
} = JSON.parse(readFileSync(inRepository('packages/native-capture/model/vulkan.json'), 'utf8'));

const found: Record<string, Record<string, number>> = {};

function lookUp(type: string, ending: string): number {
  const { values } = registry.enums[registry.flags[type]?.bits ?? type];
  if (ending in values) return values[ending];
  const [name] = Object.keys(values)
    .filter((each) => each.replace(/(_BIT)?(_KHR|_EXT)?$/, '').endsWith(`_${ending}`))
    .sort((a, b) => a.length - b.length);
  if (!name) throw new Error(`${type} has no ${ending}`);
  return Number(values[name]);
}

/** The value of an enumerant or a flag from the end of its name, such as `GENERAL` for a VkImageLayout. */
export function enumerant(type: string, ending: string): number {
  found[type] ??= {};
  found[type][ending] ??= lookUp(type, ending);
  return found[type][ending];
}
