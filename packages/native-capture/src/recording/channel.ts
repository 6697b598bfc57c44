// The framing of docs/network.md. native/recorder/live/channel.h is the other end.
import type { Duplex } from 'node:stream';

export const FROM_RECORDER = { hello: 1, bytes: 2, mark: 3, start: 4, stop: 5, played: 6, planEnd: 7 } as const;
export const TO_RECORDER = { refuse: 1, folder: 2, stream: 3, plan: 4, run: 5, resume: 6 } as const;

const PROTOCOL = 1;
const HEADER_SIZE = 5;
const LONGEST_HELLO = 64 * 1024;
/** Senders split what is longer. */
export const LONGEST_PIECE = 2 ** 20;
const LONGEST_PAYLOAD = LONGEST_PIECE + 64;

export interface Message {
  readonly type: number;
  readonly payload: Buffer;
}

/** The peer sent what no recorder sends. */
export class ProtocolError extends Error {
  override readonly name = 'ProtocolError';
}

export function jsonOf({ payload }: Message): unknown {
  try {
    return JSON.parse(payload.toString());
  } catch {
    throw new ProtocolError('it sent a message that no Carbon recorder sends');
  }
}

/** Messages over a socket. Nothing is read before it is asked for, so a slow reader slows the sender. */
export class Channel {
  readonly #chunks: AsyncIterator<Buffer>;
  #rest: Buffer = Buffer.alloc(0);

  constructor(private readonly socket: Duplex) {
    // A broken connection is seen as its end, by `receive`.
    socket.on('error', () => {});
    this.#chunks = socket.iterator({ destroyOnReturn: false });
  }

  /** The next whole message, or nothing once the connection has ended. */
  async receive(longest = LONGEST_PAYLOAD): Promise<Message | undefined> {
    const header = await this.#take(HEADER_SIZE);
    if (!header) return undefined;
    const size = header.readUInt32LE(0);
    if (size > longest) throw new ProtocolError(`a message of ${size} bytes is over the limit of ${longest}`);
    const payload = await this.#take(size);
    return payload && { type: header[4], payload };
  }

  /** The first message, of which only the version has been checked. */
  async receiveHello(): Promise<unknown> {
    const message = await this.receive(LONGEST_HELLO);
    const hello = message?.type === FROM_RECORDER.hello ? (jsonOf(message) as { protocol?: unknown } | null) : null;
    if (typeof hello?.protocol !== 'number') throw new ProtocolError('it is not a Carbon recorder');
    if (hello.protocol === PROTOCOL) return hello;
    throw new ProtocolError(`the recorder speaks protocol ${hello.protocol}, and the server ${PROTOCOL}`);
  }

  /** Settles when the bytes have left this process, or cannot. */
  send(type: keyof typeof TO_RECORDER, payload: Uint8Array | string = ''): Promise<void> {
    const message = Buffer.concat([Buffer.alloc(HEADER_SIZE, TO_RECORDER[type]), Buffer.from(payload)]);
    message.writeUInt32LE(message.length - HEADER_SIZE);
    return new Promise((done) => this.socket.write(message, () => done()));
  }

  close(): void {
    this.socket.destroy();
  }

  async #take(size: number): Promise<Buffer | undefined> {
    const pieces: Buffer[] = [];
    let missing = size;
    while (missing > this.#rest.length) {
      pieces.push(this.#rest);
      missing -= this.#rest.length;
      const next = await this.#chunks.next().catch(() => undefined);
      this.#rest = next?.value ?? Buffer.alloc(0);
      if (!next?.value) return undefined;
    }
    const last = this.#rest.subarray(0, missing);
    this.#rest = this.#rest.subarray(missing);
    return pieces.length ? Buffer.concat([...pieces, last]) : last;
  }
}
