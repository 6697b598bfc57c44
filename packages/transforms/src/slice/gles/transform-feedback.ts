import type { Step } from '../step.js';
import { type Action, type Effects, each } from './action.js';
import { BufferObject, useRange } from './buffers.js';
import { boundFeedback, Feedback } from './containers.js';
import { executablesInUse } from './programs.js';

/** For a draw. `counting` gives the step that makes as many vertices, whatever their values are. */
export function captureVertices(action: Action, counting: () => Step): void {
  const feedback = boundFeedback(action);
  if (!feedback.begun || feedback.paused) return;
  action.need(feedback.progress);
  for (const [, { value }] of feedback.state.entries()) useRange(action, value, true);
  feedback.progress = counting();
}

export const feedbackEffects: Effects = {
  glBindTransformFeedback: (action, { id }) =>
    action.set(action.context.state, 'feedback', { object: action.binding(id, Feedback, 'GLTransformFeedback') }),
  glBeginTransformFeedback(action) {
    const feedback = boundFeedback(action);
    executablesInUse(action);
    action.readAll(feedback.state);
    for (const [, { value }] of feedback.state.entries())
      if (value?.object instanceof BufferObject) action.need(value.object.store);
    feedback.begun = feedback.progress = action.step;
    feedback.paused = false;
  },
  ...each(['glPauseTransformFeedback', 'glResumeTransformFeedback', 'glEndTransformFeedback'], (action) => {
    const feedback = boundFeedback(action);
    // A set-up that begins a capture must also pause and end it where the program did, or later calls would fail.
    action.need(feedback.begun);
    feedback.begun?.need(action.step);
    feedback.paused = action.call.name === 'glPauseTransformFeedback';
    if (action.call.name === 'glResumeTransformFeedback') executablesInUse(action);
    if (action.call.name === 'glEndTransformFeedback') feedback.begun = feedback.progress = undefined;
  }),
};
