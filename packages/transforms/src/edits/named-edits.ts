import { delimitFrames } from './delimit-frames.js';
import { dropQueries } from './drop-queries.js';
import type { NamedTransform } from './named-transform.js';

/** The edits and experiments that `carbon transform --use` knows by name. */
export const NAMED_EDITS: Readonly<Record<string, NamedTransform>> = {
  dropQueries: { summary: 'drop the calls that change nothing', create: dropQueries },
  delimitFrames: {
    summary: 'end frames at other calls',
    options: { delimiters: 'a list of frame delimiters, such as glFinish,glFlush' },
    create: (options) => delimitFrames({ delimiters: options.text('delimiters').split(/\s*,\s*/) }),
  },
};
