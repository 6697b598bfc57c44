import { z } from 'zod';
import { type Channel, FROM_RECORDER, ProtocolError } from './channel.js';

const PROTOCOL = 1;
const LONGEST_HELLO = 64 * 1024;

const helloShape = z.object({
  protocol: z.number(),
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

export function parseJsonMessage<T>(payload: Buffer, shape: z.ZodType<T>): T {
  try {
    return shape.parse(JSON.parse(payload.toString()));
  } catch {
    throw new ProtocolError('it sent a message that no Carbon recorder sends');
  }
}

export async function receiveHello(channel: Channel): Promise<Hello> {
  const message = await channel.receive(LONGEST_HELLO);
  if (message?.type !== FROM_RECORDER.hello) throw new ProtocolError('it is not a Carbon recorder');
  const { protocol } = parseJsonMessage(message.payload, helloShape.pick({ protocol: true }));
  if (protocol !== PROTOCOL)
    throw new ProtocolError(`the recorder speaks protocol ${protocol}, and the server ${PROTOCOL}`);
  return parseJsonMessage(message.payload, helloShape);
}
