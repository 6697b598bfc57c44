export const APIS = ['vulkan', 'gles', 'opencl'] as const;

/** One option of the recorder. */
export interface Option {
  /** In a configuration file, under `recording`. */
  readonly path: string;
  /** After `PVRCARBON_`. */
  readonly variable: string;
  /** The APIs on which it has an effect. It is left out for what the recorder does alike for all, such as its files. */
  readonly apis?: readonly (typeof APIS)[number][];
  /** A `list` is words between commas. An `alignment` is a power of two, or true for its `recommended` value. */
  readonly type: 'boolean' | 'count' | 'text' | 'frames' | 'choice' | 'list' | 'alignment' | 'version';
  readonly default?: boolean | number | string;
  /** The words of a choice or a list. Letter case does not matter. */
  readonly choices?: readonly string[];
  /** The bounds of a count. */
  readonly least?: number;
  readonly most?: number;
  /** Numbers that stand for "not set" in other tools' files. */
  readonly unset?: readonly number[];
  readonly recommended?: number;
  /** Other places in a file at which it is accepted. */
  readonly otherPaths?: readonly string[];
  /** Left out of the settings that a trace stores. */
  readonly secret?: true;
  readonly help: string;
}

/** What it takes to parse a value. */
export type ValueRules = Pick<Option, 'type'> & Partial<Option>;
