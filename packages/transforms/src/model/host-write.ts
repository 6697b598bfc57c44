import type { Call } from '@pvrcbn/format';
import type { ByteRuns } from '../core/byte-runs.js';

/** What one call does to a memory object: give it a size, which discards its contents, or write to it. */
export interface HostWrite {
  readonly size?: number;
  readonly runs?: () => Promise<ByteRuns>;
}

/** Starts following one object. The result is given every call of its API, in order. */
export type HostWrites = (object: number) => (call: Call) => HostWrite | undefined;
