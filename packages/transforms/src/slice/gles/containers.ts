// The objects that hold buffer bindings in a context's place.
import type { Step } from '../step.js';
import type { Action } from './action.js';
import { GlObject } from './gl-object.js';

export class Feedback extends GlObject {
  /** The glBeginTransformFeedback in force. */
  begun: Step | undefined;
  /** The last call since then, on which the place of the next vertex depends. */
  progress: Step | undefined;
  paused = false;

  override everything(): Step[] {
    return [...super.everything(), ...(this.progress ? [this.progress] : [])];
  }
}

export const boundFeedback = (action: Action): Feedback =>
  action.boundOrDefault('feedback', Feedback, 'GLTransformFeedback');

export const boundVertexArray = (action: Action): GlObject =>
  action.boundOrDefault('vertex array', GlObject, 'GLVertexArray');
