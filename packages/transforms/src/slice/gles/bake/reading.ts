import type { Call } from '@pvrcbn/format';
import type { Step } from '../../step.js';

/** One way to read some contents back. */
export interface Method {
  readonly fetches: readonly Call[];
  /** Makes the step of a set-up that puts back what the fetches gave. */
  restore(fetched: readonly Uint8Array[]): Step;
}

/** Contents that the device wrote. */
export interface Reading {
  /** The steps that they stand in for. */
  readonly history: readonly Step[];
  /** The best first. Each is tried if the driver has refused those before it. */
  readonly methods: readonly Method[];
}
