import { asEncoded, type Call } from './call.js';
import { CallPacker } from './call-packer.js';
import { streamOf } from './call-stream.js';
import type { Data } from './data.js';
import { LIMITS, sizeLimitOf } from './limits.js';
import type { Properties } from './meta.js';
import { HEADER_SIZE, PART_SIZE, PartBuffer, type PartId, partName, TAG } from './part.js';
import { type PartSummary, summarisePart } from './part-summary.js';
import { Schema } from './schema.js';
import { parseSignature, type Signature } from './signature.js';
import type { Sink } from './storage.js';
import { locate } from './trace-error.js';
import { indexOf } from './trace-index.js';
import { type TraceInfo, traceInfo } from './trace-info.js';

export interface WriteOptions {
  /** Stored with the trace. A function is called after the last call has been written. */
  readonly properties?: Properties | (() => Properties);
  /** False marks the trace as one that ends early, like that of a killed program. */
  readonly complete?: boolean | (() => boolean);
  readonly signal?: AbortSignal;
}

/** Bounds the memory spent on finding repeated data. Past it, the oldest hashes are forgotten. */
const REMEMBERED_BLOBS = 2 ** 18;

/** Leaves room for whatever the part holds already. */
const LARGEST_BLOB = LIMITS.partBytes - 2 * PART_SIZE;

/** Holds a caller's own signatures to the reader's rules, so that no unreadable trace is written. */
function signatureBytes(signature: Signature): Uint8Array {
  const bytes = new TextEncoder().encode(JSON.stringify(signature));
  try {
    parseSignature(bytes);
  } catch (error) {
    throw locate(error, `${JSON.stringify(signature.name)} cannot be stored`);
  }
  return bytes;
}

/** A page that is not a secure context has no hashing. There each blob counts as new, and repeats are stored again. */
async function hashOf(bytes: Uint8Array): Promise<string> {
  const digest = await crypto.subtle?.digest('SHA-256', bytes);
  return String.fromCharCode(...(digest ? new Uint16Array(digest) : crypto.getRandomValues(new Uint16Array(16))));
}

class TraceWriter {
  readonly #signatures: Signature[] = [];
  readonly #packer = new CallPacker((signature) => this.#signatures.push(signature));
  readonly #summaries: PartSummary[] = [];
  readonly #next = { meta: 0, calls: 0, data: 0 };
  #addresses = new Map<string, number[]>();
  #olderAddresses = new Map<string, number[]>();
  #data = new PartBuffer();

  constructor(private readonly sink: Sink) {}

  async write(batch: readonly Call[]): Promise<void> {
    const packer = this.#packer;
    for (const given of batch) {
      const call = asEncoded(given);
      if (call.blobs.length) {
        const uses: number[] = [];
        for (const blob of call.blobs) uses.push(...(await this.#store(blob)));
        packer.part.numbers(TAG.uses, uses);
      }
      packer.pack(call);
      if (packer.size >= PART_SIZE) await this.#add('calls', packer.takePart());
    }
  }

  async finish(properties: Properties): Promise<TraceInfo> {
    if (this.#packer.size > HEADER_SIZE) await this.#add('calls', this.#packer.takePart());
    if (this.#data.size > HEADER_SIZE) await this.#add('data', this.#data.seal());
    const meta = new PartBuffer();
    for (const signature of this.#signatures) meta.record(TAG.signature, signatureBytes(signature));
    meta.json(TAG.properties, properties);
    await this.#add('meta', meta.seal());
    const index = indexOf(this.#summaries);
    await this.sink.end(index);
    return traceInfo({ schema: new Schema(this.#signatures), properties }, index);
  }

  async #store(blob: Data): Promise<number[]> {
    if (blob.size > LARGEST_BLOB)
      throw new RangeError(`${blob.size} bytes of data are over the limit of ${LARGEST_BLOB}: split them`);
    const bytes = await blob.read();
    const hash = await hashOf(bytes);
    const known = this.#addresses.get(hash) ?? this.#olderAddresses.get(hash);
    if (known) return known;
    this.#data.record(TAG.blob, bytes);
    const address = [0, this.#next.data, this.#data.size - bytes.length, bytes.length];
    if (this.#addresses.set(hash, address).size >= REMEMBERED_BLOBS / 2) {
      this.#olderAddresses = this.#addresses;
      this.#addresses = new Map();
    }
    if (this.#data.size >= PART_SIZE) {
      await this.#add('data', this.#data.seal());
      this.#data = new PartBuffer();
    }
    return address;
  }

  async #add(kind: PartId['kind'], bytes: Uint8Array): Promise<void> {
    const id = { kind, stream: 0, index: this.#next[kind]++ };
    if (bytes.length > sizeLimitOf(partName(id))) {
      throw new RangeError(`${partName(id)} would be over the limit of ${sizeLimitOf(partName(id))} bytes`);
    }
    const summary = summarisePart(id, bytes);
    this.#summaries.push(summary);
    await this.sink.add(summary, bytes);
  }
}

/** Writes `calls` as the entries of a bundle. The same calls always give the same bytes. */
export async function writeEntries(
  sink: Sink,
  calls: AsyncIterable<Call> | Iterable<Call>,
  { properties = {}, complete = true, signal }: WriteOptions = {},
): Promise<TraceInfo> {
  const writer = new TraceWriter(sink);
  for await (const batch of streamOf(calls).batches()) {
    signal?.throwIfAborted();
    await writer.write(batch);
  }
  const given = typeof properties === 'function' ? properties() : properties;
  return writer.finish({ ...given, complete: typeof complete === 'function' ? complete() : complete });
}
