import type { Transform } from '../core/transform.js';
import type { SetupOptions } from '../slice/setup.js';
import { checkSetupOptions } from '../slice/trimmed-calls.js';
import { ALL_FRAMES, trimCalls } from './trim.js';

/**
 * Writes a trace's set-up anew, so that its uploads share one staging buffer and as few command buffers as the limits
 * allow. `trim` does this itself; use it to change the limits afterwards.
 *
 * @example applyTransforms(trace, [batchUploads({ batchSize: 16, stagingBudget: 8 << 20 })])
 */
export function batchUploads(options: SetupOptions = {}): Transform {
  checkSetupOptions(options);
  return {
    name: 'batchUploads',
    apply: (calls, context) => trimCalls(calls, { ...options, frames: ALL_FRAMES, keepUnused: true }, context),
  };
}
