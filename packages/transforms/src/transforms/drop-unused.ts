import type { Transform } from '../core/transform.js';
import { ALL_FRAMES, trimCalls } from './trim.js';

/**
 * Drops from a trace's set-up the objects, uploads and memory ranges that its frames never reach. `trim` does this
 * itself unless told to keep them; use it after an edit that has left more unused.
 *
 * @example applyTransforms(trace, [cutAfter({ at: '120.0.4' }), dropUnused()])
 */
export function dropUnused(): Transform {
  return { name: 'dropUnused', apply: (calls, context) => trimCalls(calls, { frames: ALL_FRAMES }, context) };
}
