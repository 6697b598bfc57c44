import type { Call } from '@pvrcbn/format';
import { type GlesCall, gles } from '@pvrcbn/native-capture/gles';
import { callsBeside } from '../../../core/calls-beside.js';
import type { Replacement } from '../../../core/rewrite.js';
import type { GlesMaker } from '../../../model/gles/calls.js';
import type { Context } from '../../../model/gles/contexts.js';
import { GlesModel } from '../../../model/gles/gles-model.js';
import type { Edit } from '../experiment.js';

export interface InContext {
  /** As recorded. Changed copies are made from this one. */
  readonly given: Call;
  /** The same under its core name. */
  readonly call: GlesCall;
  readonly context: Context;
  readonly model: GlesModel;
  readonly make: GlesMaker;
}

/**
 * An edit of the calls that succeeded in a context.
 *
 * @param start Gives calls that set a context's first state.
 */
export function contextEdit(
  edit: (call: InContext) => Replacement | Promise<Replacement>,
  start?: (make: GlesMaker) => Call[],
): Edit {
  const model = new GlesModel();
  const started = new Set<Context>();
  return (given) => {
    const found = model.observe(given);
    if (!found) return undefined;
    const make = callsBeside(gles, given);
    // The first time that a context has a surface, the driver sets its viewport.
    if (!start || found.call.name !== 'eglMakeCurrent' || started.has(found.context))
      return edit({ ...found, given, model, make });
    if (found.context.surface) started.add(found.context);
    return [given, ...start(make)];
  };
}
