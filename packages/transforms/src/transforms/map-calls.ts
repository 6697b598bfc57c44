import type { Call } from '@pvrcbn/format';
import { type Replacement, rewrite } from '../core/rewrite.js';
import type { Transform } from '../core/transform.js';

/**
 * Replaces each call with what `edit` returns: a call, an array of calls, or undefined to keep it. Calls that `edit`
 * adds take the frame and thread of the call that they stand by.
 *
 * @example
 * mapCalls((call) => (call.name === 'vkCmdDraw' ? call.with({ instanceCount: 1 }) : undefined));
 */
export function mapCalls(edit: (call: Call) => Replacement | Promise<Replacement>): Transform {
  return {
    name: 'mapCalls',
    apply(calls, { report }) {
      let changed = 0;
      report.changed = changed;
      const settle = (call: Call, answer: Replacement): Replacement => {
        if (answer === undefined || answer === call) return call;
        report.changed = ++changed;
        const { frame, thread, setup } = call;
        return [answer].flat().map((each) => {
          if (typeof each?.at !== 'function' || !each.signature) {
            throw new TypeError(`mapCalls got something other than a call for ${call.name}: return [] to drop one`);
          }
          return each.added && each !== call ? each.at({ frame, thread, setup }) : each;
        });
      };
      return rewrite(calls, (call) => {
        const answer = edit(call);
        return answer instanceof Promise ? answer.then((later) => settle(call, later)) : settle(call, answer);
      });
    },
  };
}
