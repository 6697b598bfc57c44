import type { RangeCutter } from '@pvrcbn/native-capture/node';

/** Most recordings have no ranges, and should not wait for the transforms to load. */
export const cutRangesOnDemand: RangeCutter = async (recording) =>
  (await import('@pvrcbn/transforms/node')).cutRanges(recording);
