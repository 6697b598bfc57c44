import { bake } from '../transforms/bake.js';
import { batchUploads } from '../transforms/batch-uploads.js';
import { dropOrphanedDestroys } from '../transforms/drop-orphaned-destroys.js';
import { dropUnused } from '../transforms/drop-unused.js';
import { loop } from '../transforms/loop.js';
import { trim } from '../transforms/trim.js';
import type { NamedTransform, TextOptions } from './named-transform.js';

const counts = <Key extends string>(given: TextOptions, ...keys: Key[]): { [Each in Key]?: number } =>
  Object.fromEntries(keys.filter((key) => given.has(key)).map((key) => [key, given.count(key)])) as {
    [Each in Key]?: number;
  };

/** The transforms that rebuild state, by the names that a command line gives them. */
export const NAMED_CUTS: Readonly<Record<string, NamedTransform>> = {
  trim: {
    summary: 'cut out one range of frames',
    options: { frames: 'the range' },
    create: (given) => trim({ frames: given.text('frames') }),
  },
  bake: { summary: "replace a set-up's device work with uploads (needs a device)", create: () => bake() },
  dropUnused: { summary: 'drop from the set-up what the frames never reach', create: dropUnused },
  dropOrphanedDestroys: { summary: 'drop destroys of objects that are never created', create: dropOrphanedDestroys },
  batchUploads: {
    summary: "batch a set-up's uploads anew",
    options: { batchSize: 'the most uploads in a command buffer', stagingBudget: 'the most bytes of staging memory' },
    create: (given) => batchUploads(counts(given, 'batchSize', 'stagingBudget')),
  },
  loop: {
    summary: 'repeat a range of frames',
    options: { count: 'how many times it plays', first: 'its first frame', last: 'its last frame' },
    create: (given) => loop({ count: given.count('count'), ...counts(given, 'first', 'last') }),
  },
};
