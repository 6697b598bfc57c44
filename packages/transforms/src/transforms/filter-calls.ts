import type { Call } from '@pvrcbn/format';
import { rewrite } from '../core/rewrite.js';
import type { Transform } from '../core/transform.js';

/**
 * Keeps the calls for which `keep` is true. The report counts the others by name.
 *
 * @example
 * filterCalls((call) => call.name !== 'vkCmdDispatch');
 */
export function filterCalls(keep: (call: Call) => boolean | Promise<boolean>): Transform {
  return {
    name: 'filterCalls',
    apply(calls, { report }) {
      const dropped: Record<string, number> = Object.create(null);
      report.dropped = dropped;
      const settle = (call: Call, kept: boolean): Call | [] => {
        if (kept) return call;
        dropped[call.name] = (dropped[call.name] ?? 0) + 1;
        return [];
      };
      return rewrite(calls, (call) => {
        const answer = keep(call);
        return answer instanceof Promise ? answer.then((later) => settle(call, later)) : settle(call, answer);
      });
    },
  };
}
