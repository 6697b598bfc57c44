import type { Call } from '@pvrcbn/format';
import type { Commands } from '@pvrcbn/native-capture/vulkan';

/** Effects by canonical command name. */
export type EffectTable<Context> = {
  readonly [Name in keyof Commands]?: (args: Commands[Name]['args'], context: Context, call: Call) => unknown;
};

export type Effect<Context> = (args: never, context: Context, call: Call) => unknown;

export function effectOf<Context>(table: EffectTable<Context>, name: string): Effect<Context> | undefined {
  return Object.hasOwn(table, name) ? (table as Record<string, Effect<Context>>)[name] : undefined;
}

/** The link of a chain that has this type. */
export function linkOf<Link extends { readonly $type: string }, Type extends Link['$type']>(
  chain: readonly Link[],
  type: Type,
): Extract<Link, { $type: Type }> | undefined {
  return chain.find((link) => link.$type === type) as Extract<Link, { $type: Type }> | undefined;
}

/** VK_ATTACHMENT_UNUSED, VK_QUEUE_FAMILY_IGNORED, VK_REMAINING_MIP_LEVELS and their like. */
export const ALL_BITS = 0xffffffff;
