import type { Call } from '@pvrcbn/format';

export type ProblemKind = 'damage' | 'handle' | 'state' | 'wait';

export type Complain = (kind: ProblemKind, call: Call, text: string) => void;

/** Checks the calls of one API. */
export interface Checker {
  check(call: Call): void;
  /** Called at the end of a trace whose program was not cut short. */
  finish?(): void;
}
