import { type Call, type CallStream, streamOfBatches, UsageError } from '@pvrcbn/format';
import { type Replacement, rewrite } from '../../core/rewrite.js';
import type { Transform, TransformContext } from '../../core/transform.js';

/** Gets each call of one API, in order. */
export type Edit = (call: Call) => Replacement | Promise<Replacement>;

export interface ExperimentContext extends TransformContext {
  /** The whole input, for an edit that must look ahead. */
  readonly calls: CallStream;
  /** Adds a warning to the report, unless it is there already. */
  warn(text: string): void;
}

export type StartEdit = (context: ExperimentContext) => Edit | Promise<Edit>;

const API_NAMES: Readonly<Record<string, string>> = { vulkan: 'Vulkan', gles: 'OpenGL ES', opencl: 'OpenCL' };

/**
 * A transform made of one edit for each API in which it has a meaning. Frame grabs are dropped, since they show the
 * old pixels.
 *
 * @param unchanged Throws if it is an error that no call changed. By default that is a warning.
 */
export function experiment(
  name: string,
  byApi: Readonly<Record<string, StartEdit>>,
  unchanged?: () => never,
): Transform {
  return {
    name,
    apply(calls, context) {
      const { report } = context;
      const warn = (text: string): void => {
        if (!report.warnings.includes(text)) report.warnings.push(text);
      };
      const edits = new Map<string, Edit | undefined>();
      let changed = 0;
      const count = (call: Call, answer: Replacement): Replacement => {
        if (answer && answer !== call) changed++;
        return answer;
      };
      const start = async (api: string): Promise<void> => {
        edits.set(api, Object.hasOwn(byApi, api) ? await byApi[api]({ ...context, calls, warn }) : undefined);
      };
      const step: Edit = (call) => {
        if (call.name === 'carbonFrameGrab') return [];
        const { api } = call.signature;
        if (!edits.has(api)) return start(api).then(() => step(call));
        const answer = edits.get(api)?.(call);
        return answer instanceof Promise ? answer.then((later) => count(call, later)) : count(call, answer);
      };
      return streamOfBatches(async function* () {
        yield* rewrite(calls, step).batches();
        report.changed = changed;
        const others = [...edits.keys()].filter((api) => Object.hasOwn(API_NAMES, api) && !edits.get(api));
        const refusal = `${name} has no meaning for ${others.map((api) => API_NAMES[api]).join(' or ')}`;
        if (others.length && ![...edits.values()].some(Boolean)) throw new UsageError(refusal);
        if (others.length) warn(`${refusal}, whose calls are unchanged`);
        if (changed) return;
        unchanged?.();
        warn('the trace has nothing that this changes');
      });
    },
  };
}
