import { joinFrameSpecs } from '@pvrcbn/framespec/internal/lists';

/** Parses a flag that takes a frame spec, and may be repeated. */
export const frameSpecs = (text: string, earlier?: string | boolean): string =>
  typeof earlier === 'string' ? joinFrameSpecs(earlier, text) : text;
