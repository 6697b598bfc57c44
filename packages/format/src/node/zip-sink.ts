import { type FileHandle, open } from 'node:fs/promises';
import { promisify } from 'node:util';
import { crc32, deflateRaw, deflateRawSync } from 'node:zlib';
import { inBundleOrder } from '../bundle-order.js';
import { manifestAndIndex } from '../manifest.js';
import { packPart } from '../pack-part.js';
import { partName } from '../part.js';
import type { PartSummary } from '../part-summary.js';
import { Scratch } from '../scratch.js';
import type { Sink } from '../storage.js';
import type { TraceIndex } from '../trace-index.js';
import { UsageError } from '../usage-error.js';
import { publish } from './publish.js';
import { Spool } from './spool.js';
import type { ZipEntry } from './zip-layout.js';

/** Entries that deflate on the thread pool while the caller goes on. The bytes of any before those may be reused. */
export const IN_FLIGHT = 3;
const SAMPLES = 16;
const SAMPLE_SIZE = 2048;

/** Deflate is slowest on the data that it cannot shrink, such as compressed textures, so samples are tried first. */
function seemsRandom(bytes: Uint8Array): boolean {
  if (bytes.length < 8 * SAMPLES * SAMPLE_SIZE) return false;
  const step = Math.floor(bytes.length / SAMPLES);
  const sample = Buffer.concat(
    Array.from({ length: SAMPLES }, (_, at) => bytes.subarray(at * step, at * step + SAMPLE_SIZE)),
  );
  return deflateRawSync(sample, { level: 1 }).length > 0.97 * sample.length;
}

/** @param level A deflate level, or 0 to store. */
async function compress(name: string, bytes: Uint8Array, level: number): Promise<ZipEntry> {
  const deflating = level && !seemsRandom(bytes) ? promisify(deflateRaw)(bytes, { level, chunkSize: 2 ** 20 }) : bytes;
  const [crc, smaller] = [crc32(bytes), await deflating];
  const deflated = smaller.length < bytes.length;
  return { name, size: bytes.length, crc, deflated, bytes: deflated ? smaller : bytes };
}

/** Compresses parts as they come, and writes them at the end, when their order is known. */
class ZipSink implements Sink {
  readonly #queue: [PartSummary, Promise<ZipEntry>][] = [];
  readonly #packing = Array.from({ length: IN_FLIGHT }, () => new Scratch());
  #added = 0;
  /** Readers need not wait for fflate to load, and a recording loads it while the program runs. */
  readonly #layout = import('./zip-layout.js');
  readonly #spooled = new Map<PartSummary, () => Promise<ZipEntry>>();

  constructor(
    private readonly file: FileHandle,
    private readonly spool: Spool,
    private readonly level: number,
  ) {}

  add(part: PartSummary, bytes: Uint8Array): Promise<void> {
    const packed = this.level ? packPart(part, bytes, this.#packing[this.#added++ % IN_FLIGHT]) : bytes;
    this.#queue.push([part, compress(partName(part.id), packed, this.level)]);
    return this.#drainTo(IN_FLIGHT - 1);
  }

  async end(index: TraceIndex): Promise<void> {
    const layout = new (await this.#layout).ZipLayout();
    await this.#drainTo(0);
    // writeFile, unlike writev, reports a full disk instead of writing less.
    const write = async (chunks: Uint8Array[]): Promise<void> => {
      for (const chunk of chunks) await this.file.writeFile(chunk);
    };
    for (const [name, bytes] of manifestAndIndex(index))
      await write(layout.add(await compress(name, bytes, this.level)));
    for (const [, fetch] of inBundleOrder(this.#spooled)) await write(layout.add(await fetch()));
    await write(layout.end());
  }

  async #drainTo(left: number): Promise<void> {
    for (const [part, compressing] of this.#queue.splice(0, Math.max(0, this.#queue.length - left))) {
      const { bytes, ...entry } = await compressing;
      const fetch = await this.spool.keep(bytes);
      this.#spooled.set(part, async () => ({ ...entry, bytes: await fetch() }));
    }
  }
}

/** Writes the parts that `fill` adds to a zip file, which appears at `path` only if all goes well. */
export function writeZip<T>(path: string, level: number, fill: (sink: Sink) => Promise<T>): Promise<T> {
  if (path.endsWith('/')) return Promise.reject(new UsageError(`${path} is the name of a folder: name a file`));
  return publish(path, async (draft) => {
    const file = await open(draft, 'wx');
    const spool = new Spool(`${draft}.spool`);
    try {
      return await fill(new ZipSink(file, spool, level));
    } finally {
      await Promise.all([file.close(), spool.close()]);
    }
  });
}
