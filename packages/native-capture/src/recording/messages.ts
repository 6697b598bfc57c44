// zod is slow to load, so others import this file only once they need it.
import { z } from 'zod';
import { ProtocolError } from './channel.js';

const helloShape = z.object({
  token: z.string().optional(),
  program: z.string(),
  pid: z.int(),
  /** Only a recorder that `record` started may choose this. */
  path: z.string().optional(),
  /** The recorder wants ranges, not everything. */
  ranged: z.boolean(),
  settings: z.object({
    frames: z.string().optional(),
    bundleParts: z.boolean(),
    compressBundle: z.boolean(),
    trigger: z.object({}).loose().optional(),
    ranges: z.object({ dropUnused: z.boolean(), batchSize: z.int().min(1).optional() }),
  }),
});

/** What a recorder says first. */
export type Hello = z.infer<typeof helloShape>;

const frameNumber = z.int().min(0);

const parserOf =
  <T>(shape: z.ZodType<T>) =>
  (json: unknown): T => {
    const { data } = shape.safeParse(json);
    if (!data) throw new ProtocolError('it sent a message that no Carbon recorder sends');
    return data;
  };

export const checkHello = parserOf(helloShape);
export const checkStart = parserOf(z.object({ triggered: z.array(frameNumber.nullable()).max(64) }));
export const checkStop = parserOf(z.object({ last: frameNumber }));
