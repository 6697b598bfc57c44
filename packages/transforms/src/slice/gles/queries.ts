import { GL } from '@pvrcbn/native-capture/gles';
import type { Cut } from '../cut.js';
import { type Clock, Step } from '../step.js';
import { Written } from '../written.js';
import { type Action, type Effects, each } from './action.js';
import type { Context } from './context.js';
import { GlObject } from './gl-object.js';

export class Query extends GlObject {
  context: Context | undefined;
  target = 0;
  begun: Step | undefined;
  /** While it is active: the draws that its result counts. */
  counted: Step[] = [];
  /** Once it has ended: that it has a result, and that result. */
  ended: { readonly available: Step; readonly result: Written } | undefined;
  /** Needed by each glBeginQuery that a later one has followed. */
  readonly superseded: Step;

  constructor(clock: Clock, type: string, id: number) {
    super(clock, type, id);
    this.superseded = new Step(clock);
  }

  override everything(): Step[] {
    return this.ended ? [this.ended.result] : this.begun ? [this.begun, ...this.counted] : [];
  }
}

/** A query that was active at a cut ends within the kept frames, but stands for calls before them. */
class Available extends Step {
  override reach(cut: Cut): void {
    for (const step of this.needs) cut.keep(step);
  }
}

class QueryResult extends Written {
  override reach(cut: Cut): void {
    for (const step of this.by?.needs ?? []) cut.keep(step);
  }
}

const OF_SAMPLES = [GL.GL_ANY_SAMPLES_PASSED, GL.GL_ANY_SAMPLES_PASSED_CONSERVATIVE];
const OF_PRIMITIVES = [GL.GL_PRIMITIVES_GENERATED, GL.GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN];
export const COUNTING_TARGETS: readonly number[] = [...OF_SAMPLES, ...OF_PRIMITIVES];
const COUNTING = COUNTING_TARGETS.map((target) => `query ${target}`);

/** @param counting Gives the step that makes as many primitives as the draw, whatever they look like. */
export function countDraw(action: Action, counting: () => Step): void {
  for (const key of COUNTING) {
    const query = action.context.state.get(key)?.value?.object;
    if (!(query instanceof Query)) continue;
    if (OF_PRIMITIVES.includes(query.target)) query.counted.push(counting());
    else action.afterReading(() => query.counted.push(action.step));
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
    query.begun?.need(query.superseded);
    Object.assign(query, { context: action.context, target, begun: action.step, counted: [], ended: undefined });
    if (target !== GL.GL_TIMESTAMP_EXT) action.set(action.context.state, `query ${target}`, { object: query });
  }),
  glEndQuery(action, { target }) {
    const query = action.context.state.get(`query ${target}`)?.value?.object;
    close(action, `query ${target}`);
    if (!(query instanceof Query)) return;
    // Not run, or an open cut would keep the draws whether or not the result is read.
    const work = new Step(action.tracker).need(query.begun);
    work.needs = work.needs.concat(query.counted.splice(0));
    const available = new Available(action.tracker).need(query.begun);
    query.ended = { available, result: new QueryResult(action.tracker, work, query, false) };
  },
  ...each(
    ['glGetQueryObjectuiv', 'glGetQueryObjectivEXT', 'glGetQueryObjecti64vEXT', 'glGetQueryObjectui64vEXT'],
    (action, { id, pname }) => {
      const query = action.object(id, Query);
      if (query && pname === GL.GL_QUERY_RESULT) action.needEach(query.everything());
      else action.need(query?.ended?.available ?? query?.begun);
    },
  ),
  carbonGlFetchQuery: (action, { query }) => action.needEach(action.object(query, Query)?.everything() ?? []),
  glBeginConditionalRenderNV(action, { id }) {
    action.needEach(action.object(id, Query)?.everything() ?? []);
    action.set(action.context.state, 'condition', { number: 1 });
  },
  glEndConditionalRenderNV: (action) => close(action, 'condition'),
  glFenceSync: (action, _, id) => action.create(id, GlObject, 'GLsync'),
  ...each(['glClientWaitSync', 'glWaitSync', 'glGetSynciv'], (action, { sync }) => action.object(sync, GlObject)),
  carbonGlTimestamp() {},
};
