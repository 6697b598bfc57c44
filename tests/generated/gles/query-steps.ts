// Steps that open what stays open over other steps: queries, conditional rendering and transform feedback.
import { BYTES, idleBuffer } from './buffer-steps.js';
import { drawTarget } from './framebuffer-steps.js';
import type { Program } from './program.js';
import { CAPTURE } from './shaders.js';

export const QUERY_TARGETS = ['ANY_SAMPLES_PASSED', 'PRIMITIVES_GENERATED', 'TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN'];

export function beginQuery(p: Program, target: string): void {
  const { queries } = p.user;
  if (queries.some((query) => query.active && query.target === target)) return;
  const old = queries.find((query) => query.target === target && query.name !== p.user.condition);
  const query = old && p.random(3) ? old : { name: p.script.generate('Queries'), target, active: false };
  if (query !== old) queries.push(query);
  p.call('glBeginQuery', target, query.name);
  query.active = true;
}

export function endQueries(p: Program): void {
  for (const query of p.user.queries) {
    if (query.active) p.call('glEndQuery', query.target);
    query.active = false;
  }
}

export function readQueries(p: Program): void {
  for (const { name, active } of p.user.queries) if (!active) p.call('glGetQueryObjectuiv', name, 'QUERY_RESULT', 'o4');
}

export function endCapture(p: Program): void {
  if (!p.user.capture) return;
  p.call('glEndTransformFeedback');
  p.call('glBindBufferBase', 'TRANSFORM_FEEDBACK_BUFFER', 0, 0);
  p.user.capture.buffer.capturing = false;
  p.user.capture = undefined;
}

export function capture(p: Program, recalls: boolean): void {
  const { user } = p;
  const buffer = user.capture?.buffer ?? idleBuffer(p);
  const framebuffer = buffer && drawTarget(p);
  if (!framebuffer) return;
  // The shader gives no colour.
  p.script.set('RASTERIZER_DISCARD', 'glEnable', 'RASTERIZER_DISCARD');
  p.useShaders(CAPTURE, recalls);
  if (!user.capture) {
    p.call('glBindBufferRange', 'TRANSFORM_FEEDBACK_BUFFER', 0, buffer.name, 16 * p.random(8), BYTES / 2);
    p.call('glBeginTransformFeedback', 'POINTS');
  } else if (user.capture.paused) p.call('glResumeTransformFeedback');
  user.capture = { buffer, paused: false };
  buffer.capturing = true;
  p.script.set('array', 'glBindVertexArray', 0);
  p.call('glDrawArrays', 'POINTS', 0, 1 + p.random(4));
}

export const QUERY_STEPS = {
  beginQuery: (p: Program) => beginQuery(p, p.pick([QUERY_TARGETS[0], ...QUERY_TARGETS])),
  endQueries,
  readQueries,
  beginCondition(p: Program) {
    const query = p.pick(p.user.queries.filter(({ target, active }) => target === QUERY_TARGETS[0] && !active));
    if (!query || p.user.condition) return;
    p.call('glBeginConditionalRenderNV', query.name, 'QUERY_WAIT_NV');
    p.user.condition = query.name;
  },
  deleteQuery(p: Program) {
    const at = p.user.queries.findIndex(({ name, active }) => !active && name !== p.user.condition);
    if (at >= 0) p.delete('Queries', p.user.queries.splice(at, 1)[0].name);
  },
  capture: (p: Program) => capture(p, p.random(2) > 0),
  endCapture,
};
