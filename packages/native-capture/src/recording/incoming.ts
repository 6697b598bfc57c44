import { ArrivingParts } from '@pvrcbn/format/internal/files';
import { type Channel, FROM_RECORDER, type Message, ProtocolError } from './channel.js';

const KINDS = ['meta', 'calls', 'data'] as const;
const PLACE_SIZE = 13;

/** What one recording may cost its server. */
export interface Limits {
  /** All bytes that it sends; or, when ranges are cut, those of one range. */
  readonly bytes: number;
  /** Bytes that wait in memory for the rest of their call. */
  readonly heldBytes: number;
}

export const NO_LIMITS: Limits = { bytes: Number.POSITIVE_INFINITY, heldBytes: Number.POSITIVE_INFINITY };

/** The messages of a streamed recording. It keeps the bytes of parts in `parts`, and hands on all others. */
export class Incoming {
  readonly parts = new ArrivingParts();
  /** Bytes of parts since it was last set to 0. */
  received = 0;

  constructor(
    readonly channel: Channel,
    readonly limits: Limits,
  ) {}

  async next(): Promise<Message | undefined> {
    for (;;) {
      const message = await this.channel.receive();
      if (message?.type !== FROM_RECORDER.bytes) return message;
      const { payload } = message;
      const kind = KINDS[payload[0]];
      if (!kind || payload.length <= PLACE_SIZE) throw new ProtocolError('it sent bytes that belong to no part');
      const [stream, index, offset] = [1, 5, 9].map((at) => payload.readUInt32LE(at));
      this.parts.add({ kind, stream, index }, offset, payload.subarray(PLACE_SIZE));
      this.received += payload.length;
      this.checkLimits(this.parts.held);
    }
  }

  checkLimits(held: number): void {
    const { bytes, heldBytes } = this.limits;
    if (this.received > bytes) throw new ProtocolError(`it is over the limit of ${bytes} bytes`);
    if (held > heldBytes) throw new ProtocolError(`it makes the server hold over ${heldBytes} bytes at once`);
  }
}

/** The sequence below which a mark says that no call is still to come. */
export function markOf({ type, payload }: Message): number {
  if (type !== FROM_RECORDER.mark || payload.length !== 8) throw new ProtocolError(`message ${type} is out of place`);
  return Number(payload.readBigUInt64LE());
}
