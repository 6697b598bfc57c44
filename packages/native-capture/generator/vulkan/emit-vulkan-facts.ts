import type { Api } from '../api.js';
import { asJsonLiteral } from '../emit-typescript.js';
import { reasonNotReplayed } from './emit-player.js';
import { formatFacts } from './format-facts.js';
import type { VulkanTables } from './tables.js';

/** What TypeScript needs to know of Vulkan beyond its signatures. */
export function emitVulkanFacts(api: Api, tables: VulkanTables): Record<string, string> {
  const passive = api.commands.filter(reasonNotReplayed).map(({ names }) => names[0]);
  return {
    'formats.ts': `export const formats: string = ${asJsonLiteral(formatFacts(tables))};\n`,
    'passive.ts': `export const passive: readonly string[] = ${JSON.stringify(passive)};\n`,
  };
}
