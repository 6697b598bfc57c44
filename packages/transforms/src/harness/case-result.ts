export type Stage = 'record' | 'replay' | 'trim' | 'bake' | 'export';

export interface CaseResult {
  readonly name: string;
  readonly seconds: number;
  /** The stages that passed, in order. */
  readonly passed: readonly Stage[];
  /** How many pictures and read-backs were found equal. */
  readonly comparisons: number;
  /**
   * Why the case shows nothing about the program: its stages were compared only with each other. Such a case has no
   * `failure`, unless `strict` is set or even that compared nothing.
   */
  readonly unchecked?: string;
  /** What was asked for and not tested. */
  readonly warnings?: readonly string[];
  readonly failure?: { readonly stage: Stage; readonly message: string };
  /** Where its files are, if they were kept. */
  readonly folder?: string;
}
