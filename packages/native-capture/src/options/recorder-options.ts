import { valueAt } from './changed-settings.js';
import { OPTIONS } from './option-table.js';

interface Values {
  boolean: boolean;
  count: number;
  alignment: boolean | number;
  frames: string | number;
  list: string | readonly string[];
  text: string;
  version: string;
  choice: string;
}

type Row = (typeof OPTIONS)[number];
type ValueOf<R extends Row> = R extends { type: 'choice'; choices: readonly (infer Word)[] } ? Word : Values[R['type']];
type KeysUnder<Prefix extends string, Path = Row['path']> = Path extends `${Prefix}${infer Rest}`
  ? Rest extends `${infer Key}.${string}`
    ? Key
    : Rest
  : never;
type Group<Prefix extends string> = {
  readonly [Key in KeysUnder<Prefix>]?: `${Prefix}${Key}` extends Row['path']
    ? ValueOf<Extract<Row, { path: `${Prefix}${Key}` }>>
    : Group<`${Prefix}${Key}.`>;
};

/** The `recording` object of a configuration file. docs/options.md describes each member. */
export type RecorderOptions = Group<''>;

/** The `PVRCARBON_*` variable of each option that is set. */
export function variablesOf(options: RecorderOptions): Record<string, string> {
  return Object.fromEntries(
    OPTIONS.flatMap((option) => {
      const value = valueAt(options, option);
      return value === undefined ? [] : [[`PVRCARBON_${option.variable}`, String(value)]];
    }),
  );
}
