import type { Option } from './option.js';
import { OPTIONS } from './option-table.js';

/** The value at an option's dotted path. */
export function valueAt(options: unknown, { path }: Option): unknown {
  return path.split('.').reduce((group, key) => (group as Record<string, unknown> | undefined)?.[key], options);
}

/** Of the `settings` that a trace stores, those that differ from their defaults, by dotted path. */
export function changedSettings(settings: unknown): Record<string, unknown> {
  return Object.fromEntries(
    OPTIONS.flatMap((option: Option) => {
      const value = valueAt(settings, option);
      return value === undefined || value === option.default ? [] : [[option.path, value]];
    }),
  );
}
