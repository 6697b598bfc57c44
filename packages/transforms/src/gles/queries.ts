import { GL } from '@pvrcbn/native-capture/gles';
import type { Step } from '../state/step.js';
import { type Action, type Effects, each } from './action.js';
import { GlObject } from './gl-object.js';

export class Query extends GlObject {
  begun: Step | undefined;
  /** The draws that its result counts. */
  counted: Step[] = [];

  override everything(): Step[] {
    return this.begun ? [this.begun, ...this.counted] : [];
  }
}

const COUNTING = [
  GL.GL_ANY_SAMPLES_PASSED,
  GL.GL_ANY_SAMPLES_PASSED_CONSERVATIVE,
  GL.GL_PRIMITIVES_GENERATED,
  GL.GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN,
].map((target) => `query ${target}`);

export function countDraw({ context, step }: Action): void {
  for (const key of COUNTING) {
    const query = context.state.get(key)?.value?.object;
    if (query instanceof Query) query.counted.push(step);
  }
}

/** Reads the condition of conditional rendering, and returns whether there is one. */
export function isConditional(action: Action): boolean {
  return Boolean(action.read(action.context.state, 'condition')?.number);
}

/** Ends what the call in the cell began. Whoever repeats either needs the other. */
function close(action: Action, key: string): void {
  const opening = action.context.state.get(key)?.step;
  action.need(opening);
  opening?.need(action.step);
  action.context.state.delete(key);
}

export const queryEffects: Effects = {
  ...each(['glBeginQuery', 'glQueryCounterEXT'], (action, { target, id }) => {
    const query = action.object(id, Query) ?? action.create(id, Query, 'GLQuery');
    query.begun = action.step;
    query.counted = [];
    if (target !== GL.GL_TIMESTAMP_EXT) action.set(action.context.state, `query ${target}`, { object: query });
  }),
  glEndQuery: (action, { target }) => close(action, `query ${target}`),
  ...each(
    ['glGetQueryObjectuiv', 'glGetQueryObjectivEXT', 'glGetQueryObjecti64vEXT', 'glGetQueryObjectui64vEXT'],
    (action, { id, pname }) => {
      const query = action.object(id, Query);
      if (query && pname === GL.GL_QUERY_RESULT) action.needEach(query.everything());
      else action.need(query?.begun);
    },
  ),
  glBeginConditionalRenderNV(action, { id }) {
    action.needEach(action.object(id, Query)?.everything() ?? []);
    action.set(action.context.state, 'condition', { number: 1 });
  },
  glEndConditionalRenderNV: (action) => close(action, 'condition'),
  glFenceSync: (action, _, id) => action.create(id, GlObject, 'GLsync'),
  ...each(['glClientWaitSync', 'glWaitSync', 'glGetSynciv'], (action, { sync }) => action.object(sync, GlObject)),
  carbonGlTimestamp() {},
};
