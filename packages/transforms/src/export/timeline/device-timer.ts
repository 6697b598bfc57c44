import type { Call } from '@pvrcbn/format';
import type { Replacement } from '../../core/rewrite.js';

/** A stretch of the device's time. */
export interface Span {
  /** Such as `Vulkan queue 4`. Each track has a clock of its own. */
  readonly track: string;
  readonly name: string;
  /** The call or subcommand that it is of. It starts with the call that gave the work to the device. */
  readonly address: readonly number[];
  readonly frame: number;
  /** Indexes into the readings of the device's clock. */
  readonly start: number;
  end: number;
  /** Nanoseconds in a tick. */
  readonly period: number;
}

/** Adds calls that read one API's device clock, and later fetch the readings. */
export interface DeviceTimer {
  /** @param timed The call is in a chosen frame. */
  step(call: Call, timed: boolean): Replacement;
  /** The calls that fetch what is still out. */
  finish(last: Call): Call[];
  readonly spans: readonly Span[];
  /** How many 64-bit readings the player is asked for. */
  readonly readings: number;
}

/** Readings are fetched in batches, since a fetch waits for the device. */
export const FETCH_EVERY = 256;
