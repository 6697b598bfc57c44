import type { Box } from '../core/box.js';
import type { Written } from './written.js';

export const contains = (outer: Box, inner: Box): boolean =>
  [0, 1, 2].every((axis) => outer[axis] <= inner[axis] && outer[axis + 3] >= inner[axis + 3]);

const overlap = (a: Box, b: Box): boolean => [0, 1, 2].every((axis) => a[axis] < b[axis + 3] && b[axis] < a[axis + 3]);

/** The contents of one level and layer of an image: the writes that no later one has covered. */
export class BoxContents {
  #patches: { readonly box: Box; readonly written: Written }[] = [];

  /** For a write that may leave some texels alone, `read` the box first. Cut the box to the image's size. */
  write(box: Box, written: Written): void {
    this.#patches = this.#patches.filter((patch) => !contains(box, patch.box));
    this.#patches.push({ box, written });
  }

  read(box?: Box): Written[] {
    return this.#patches.filter((patch) => !box || overlap(box, patch.box)).map(({ written }) => written);
  }

  discard(): void {
    this.#patches = [];
  }
}
