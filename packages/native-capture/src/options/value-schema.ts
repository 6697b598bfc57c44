import { parseFrameSpec } from '@pvrcbn/framespec';
import { z } from 'zod';
import type { ValueRules } from './option.js';

const POWERS_OF_TWO = Array.from({ length: 31 }, (_, power) => 2 ** power);

/** The words between commas, semicolons or spaces. */
export const wordsOf = (text: string): string[] => text.split(/[,;\s"']+/).filter(Boolean);

function checkFrames(value: unknown, context: z.RefinementCtx): void {
  try {
    parseFrameSpec(String(value));
  } catch (error) {
    context.addIssue({ code: 'custom', message: (error as Error).message });
  }
}

/** Vulkan packs the three numbers into 7, 10 and 12 bits. */
const fitsVulkan = (version: string): boolean =>
  version.split('.').every((part, at) => Number(part) < 2 ** [7, 10, 12][at]);

function shapeOf({ type, choices, least = 0, most = Number.MAX_SAFE_INTEGER, unset }: ValueRules): z.ZodType {
  switch (type) {
    case 'boolean':
      return z.boolean('expected true or false');
    case 'count': {
      const error = `expected a whole number from ${least} to ${most}`;
      const count = z.int(error).min(least, error).max(most, error);
      return unset ? z.union([count, z.literal(unset)], error) : count;
    }
    case 'alignment':
      return z.union([z.boolean(), z.literal([0, ...POWERS_OF_TWO])], 'expected true, false or a power of two');
    case 'frames':
      return z.union([z.string(), z.int().min(0)], 'expected a frame spec').superRefine(checkFrames);
    case 'choice':
      return z.enum(choices ?? [], `expected one of ${choices?.join(', ')}`);
    case 'list':
      return z
        .union([z.string(), z.array(choices ? z.enum(choices) : z.string())], 'expected words between commas')
        .refine(
          (list) => wordsOf(String(list)).every((word) => choices?.includes(word) ?? true),
          `expected some of ${choices?.join(', ')}`,
        );
    case 'version': {
      const error = 'expected a version such as 1.1.0';
      return z
        .string(error)
        .regex(/^\d+\.\d+\.\d+$/, error)
        .refine(fitsVulkan, error);
    }
    case 'text':
      return z.string('expected text');
  }
}

/** What one option accepts, in its clean form. */
export function schemaOf(option: ValueRules): z.ZodType {
  return shapeOf(option).meta({ description: option.help, default: option.default });
}
