import { ADDED, ENDS_FRAME, type EncodedCall, SETUP } from './call.js';
import type { CallRun } from './call-run.js';
import { layoutOf } from './layout-of.js';
import { HEADER_SIZE, PART_SIZE, PartBuffer, TAG } from './part.js';
import type { Command } from './schema.js';
import type { Signature } from './signature.js';

const RECENT = 1024;

/** Packs calls, which may come from several schemas, into the records of one stream. */
export class CallPacker {
  #part = new PartBuffer();
  readonly #ids = new Map<Command, number>();
  /** A cache before `#ids`, since a map costs more than all the rest of packing a call. */
  readonly #recent = new Array<Command | undefined>(RECENT).fill(undefined);
  readonly #recentIds = new Int32Array(RECENT);
  readonly #takenIds = new Set<number>();
  readonly #described = new Map<string, Signature>();
  readonly #describedChains = new Set<unknown>();
  #sequence = 0;
  /** What a reader assumes of the next call. -1 forces a record. */
  #thread = -1;
  #label = -1;
  #frame = -1;
  #flags = 0;
  /** Neighbouring records of one source part are copied in one piece. */
  #run: { bytes: Uint8Array; start: number; end: number } = { bytes: new Uint8Array(), start: 0, end: 0 };

  /** @param describe Told each signature once, before the first call that needs it is packed. */
  constructor(private readonly describe: (signature: Signature) => void) {}

  get size(): number {
    return this.#part.size + this.#run.end - this.#run.start;
  }

  /** The part being filled, for records that go before the next call. */
  get part(): PartBuffer {
    this.#copyRun();
    return this.#part;
  }

  pack(call: EncodedCall): void {
    const { command } = call;
    const slot = command.signature.id & (RECENT - 1);
    if (this.#recent[slot] !== command) {
      this.#recentIds[slot] = this.#ids.get(command) ?? this.#introduce(command);
      this.#recent[slot] = command;
    }
    const id = this.#recentIds[slot];
    if (call.thread !== this.#thread) {
      this.part.numbers(TAG.position, [this.#sequence, call.thread]);
      this.#thread = call.thread;
    }
    const flags = call.flags & (SETUP | ADDED);
    if (flags !== this.#flags || call.frame !== this.#frame || (call.label !== this.#label && !(flags & ADDED))) {
      this.part.numbers(TAG.origin, [flags, call.label, call.frame]);
      this.#flags = flags;
      this.#frame = call.frame;
      this.#label = call.label;
    }
    if (call.flags & ENDS_FRAME) {
      this.part.open(TAG.frameEnd, 0);
      this.#frame++;
    }
    this.#sequence++;
    this.#label++;
    if (call.recordStart < 0 || id !== call.command.signature.id) {
      this.part.open(TAG.firstCall + id, call.end - call.start);
      this.#part.append(call.bytes, call.start, call.end);
    } else if (call.bytes === this.#run.bytes && call.recordStart === this.#run.end) {
      this.#run.end = call.end;
    } else {
      this.#copyRun();
      this.#run = { bytes: call.bytes, start: call.recordStart, end: call.end };
    }
  }

  /** The run must follow the last call packed, and all calls must come from one trace, so that their ids hold. */
  packRun({ after, end, count }: CallRun): void {
    this.part.append(after.bytes, after.end, end);
    this.#sequence += count;
    this.#label += count;
  }

  /** Lets go of the bytes of the calls packed so far. */
  release(): void {
    this.#copyRun();
  }

  /**
   * Ends the part. The next one decodes on its own.
   *
   * @param lent The caller is done with the bytes before it packs again, so the next part may overwrite them.
   */
  takePart(lent = false): Uint8Array {
    const bytes = this.part.seal();
    if (lent && bytes.length <= 4 * PART_SIZE) this.#part.size = HEADER_SIZE;
    else this.#part = new PartBuffer(Math.min(bytes.length, PART_SIZE) + 2 ** 17);
    this.#thread = this.#frame = -1;
    return bytes;
  }

  #copyRun(): void {
    const run = this.#run;
    this.#part.append(run.bytes, run.start, run.end);
    run.start = run.end;
  }

  #introduce(command: Command): number {
    const { schema, chained } = command;
    const [, ...types] = schema.closure(command.signature);
    if (!this.#describedChains.has(chained)) types.push(...chained.flatMap((link) => schema.closure(link)));
    this.#describedChains.add(chained);
    for (const type of types) this.#describeOnce(type);
    let { id } = command.signature;
    while (this.#takenIds.has(id)) id++;
    const described = this.#describeOnce({ ...command.signature, id });
    if (described.kind === 'command') id = described.id;
    this.#takenIds.add(id);
    this.#ids.set(command, id);
    return id;
  }

  #describeOnce(signature: Signature): Signature {
    const known = this.#described.get(signature.name);
    if (!known) {
      this.#described.set(signature.name, signature);
      this.describe(signature);
    } else if (known !== signature && layoutOf(known) !== layoutOf(signature)) {
      throw new Error(`these calls describe ${signature.name} in two ways, so they cannot share a trace`);
    }
    return known ?? signature;
  }
}
