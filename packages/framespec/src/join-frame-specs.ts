import { parseFrameSpec } from './frame-spec.js';
import { FrameSpecError } from './frame-spec-error.js';

/** One spec with the segments of both. */
export function joinFrameSpecs(one: string, other: string): string {
  const [first, second] = [one, other].map((text) => String(parseFrameSpec(text)));
  // Whatever follows an ellipsis ends its repetition.
  if (!first.endsWith('...')) return `${first},${second}`;
  if (!second.endsWith('...')) return `${second},${first}`;
  if (first === second) return first;
  const cause = `${first} has no end either, and only one repetition can be endless: give this one a last frame`;
  throw new FrameSpecError(second, second.length + 1, cause);
}
