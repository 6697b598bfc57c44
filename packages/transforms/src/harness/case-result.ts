export type Stage = 'record' | 'replay' | 'trim' | 'bake' | 'export';

export interface CaseResult {
  readonly name: string;
  readonly seconds: number;
  /** The stages that passed, in order. */
  readonly passed: readonly Stage[];
  /** How many pictures and read-backs were found equal. */
  readonly comparisons: number;
  readonly failure?: { readonly stage: Stage; readonly message: string };
  /** Where its files are, if they were kept. */
  readonly folder?: string;
}
