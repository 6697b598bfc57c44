import type { Transform } from '../core/transform.js';
import { withoutOrphanedDestroys } from '../slice/orphaned-destroys.js';

/**
 * Drops each call that destroys an object which the trace never creates. A call that frees a list loses just that
 * entry. A trim ends with this, since it rebuilds neither unused objects nor those whose parent has died.
 *
 * @example applyTransforms(trace, [filterCalls((call) => call.name !== 'vkCreateSampler'), dropOrphanedDestroys()])
 */
export function dropOrphanedDestroys(): Transform {
  return { name: 'dropOrphanedDestroys', apply: (calls, { report }) => withoutOrphanedDestroys(calls, report) };
}
