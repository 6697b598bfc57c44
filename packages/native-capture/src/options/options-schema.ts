import { UsageError } from '@pvrcbn/format';
import { z } from 'zod';
import { OPTIONS } from './option-table.js';
import { schemaOf } from './value-schema.js';

/** The zod schema of the options under `prefix`. */
export function optionsSchema(prefix = ''): z.ZodObject {
  const shape: Record<string, z.ZodType> = {};
  for (const option of OPTIONS.filter(({ path }) => path.startsWith(prefix))) {
    const [key, inner] = option.path.slice(prefix.length).split('.');
    shape[key] ??= (inner ? optionsSchema(`${prefix}${key}.`) : schemaOf(option)).optional();
  }
  return z.strictObject(shape);
}

export function checkOptions(options: unknown): void {
  const [issue] = optionsSchema().safeParse(options).error?.issues ?? [];
  if (issue) throw new UsageError(`${issue.path.join('.') || 'options'}: ${issue.message}`);
}
