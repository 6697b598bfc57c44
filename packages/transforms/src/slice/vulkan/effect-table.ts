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
