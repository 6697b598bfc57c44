import { CallCursor } from './call-cursor.js';
import { partName } from './part.js';
import type { RecentBytes } from './recent-bytes.js';
import { Scratch } from './scratch.js';
import { locate, TraceError } from './trace-error.js';
import type { IndexedPart } from './trace-index.js';
import { unpackPart } from './unpack-part.js';

export interface PartSource {
  readonly label: string;
  read(name: string): Promise<Uint8Array>;
  /** Unpacked parts. */
  readonly recent: RecentBytes;
}

/**
 * Frames that are read one after another mostly lie in the same few parts, so those of a short read are kept. Keeping
 * those of a long one would only make their memory slower to come free.
 */
const LONGEST_SHORT_READ = 3;

/** One stream's parts, loaded as their calls come due. */
export class Lane {
  /** The sequence number of the next call. */
  next: number;
  cursor: CallCursor | undefined;
  /** The sequence number of the loaded part's last usable call. */
  last = -1;
  #name = '';
  #position = 0;
  #ahead: Promise<Uint8Array> | undefined;
  #memory: Scratch | undefined;

  /** @param reuses Each part may overwrite the one before. */
  constructor(
    private readonly parts: readonly IndexedPart[],
    private readonly source: PartSource,
    reuses: boolean,
  ) {
    this.next = parts[0].first;
    this.#memory = reuses ? new Scratch() : undefined;
  }

  async load(): Promise<CallCursor> {
    const { parts, source } = this;
    const [part, following] = parts.slice(this.#position, ++this.#position + 1);
    const name = partName({ kind: 'calls', ...part });
    [this.last, this.#name] = [part.last, name];
    const bytes = await (parts.length > LONGEST_SHORT_READ
      ? this.#readInTurn(following)
      : source.recent.get(name, async () => this.#unpack(await source.read(name))));
    return this.guard(() => {
      this.cursor = new CallCursor(bytes);
      if (!this.cursor.nextCall()) throw new TraceError('it holds no call, though the index says so');
      this.next = this.cursor.sequence;
      return this.cursor;
    });
  }

  endPart(): void {
    this.cursor = undefined;
    this.next = this.parts[this.#position]?.first ?? Number.POSITIVE_INFINITY;
    if (this.#position === this.parts.length) this.#memory = undefined;
  }

  guard<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw locate(error, `${this.source.label}: ${this.#name}`);
    }
  }

  async #readInTurn(following: IndexedPart | undefined): Promise<Uint8Array> {
    const packed = await (this.#ahead ?? this.source.read(this.#name));
    // The next part inflates on another thread while this one is walked. Its error is met when it comes due.
    this.#ahead = following && this.source.read(partName({ kind: 'calls', ...following }));
    this.#ahead?.catch(() => {});
    return this.#unpack(packed, this.#memory);
  }

  #unpack(packed: Uint8Array, memory?: Scratch): Uint8Array {
    return this.guard(() => unpackPart(packed, memory));
  }
}
