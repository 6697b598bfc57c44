import { createHash } from 'node:crypto';
import { appendFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { type Data, TraceError } from '@pvrcbn/format';
import { type Code, Group } from './code.js';

const ALIGNMENT = 16;
/** Up to this many bytes stand in the source, where they can be read and changed. */
const LARGEST_INLINE = 64;
/** Each piece of about this size is a gzip member of its own. zlib reads them as one. */
const PIECE = 4 << 20;

const isData = (value: object): value is Data => 'read' in value && typeof value.read === 'function';

function gatherData(value: unknown, found: Data[]): Data[] {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return found;
  if (isData(value)) found.push(value);
  else for (const member of Object.values(value)) gatherData(member, found);
  return found;
}

/** The compressed file of an export's bulk data, which holds equal bytes once. */
export class DataFile {
  size = 0;
  readonly #offsets = new Map<string, number>();
  readonly #loaded = new Map<unknown, Uint8Array>();
  readonly #waiting: Uint8Array[] = [];
  #written = 0;

  constructor(private readonly path: string) {}

  /** Reads the data in a call's arguments, so that the call can be written with no waiting. */
  async prepare(args: object): Promise<void> {
    this.#loaded.clear();
    if (this.size - this.#written >= PIECE) await this.flush();
    for (const data of gatherData(args, [])) this.#loaded.set(data, await data.read());
  }

  pointerTo(value: unknown, mustLast = false): Code {
    const bytes = value instanceof Uint8Array ? value : this.#loaded.get(value);
    if (!bytes) throw new TraceError('an argument is not the data that the API takes');
    if (mustLast || bytes.length === 0 || bytes.length > LARGEST_INLINE) return `data(${this.#store(bytes)})`;
    const words = new Uint32Array(Math.ceil(bytes.length / 4));
    new Uint8Array(words.buffer).set(bytes);
    return new Group(
      'words({',
      Array.from(words, (word) => (word < 10 ? `${word}` : `0x${word.toString(16)}`)),
      '})',
    );
  }

  async flush(): Promise<void> {
    const piece = Buffer.concat(this.#waiting.splice(0));
    this.#written = this.size;
    await appendFile(this.path, await promisify(gzip)(piece, { level: 4 }));
  }

  #store(bytes: Uint8Array): number {
    const key = createHash('sha256').update(bytes).digest('base64');
    const known = this.#offsets.get(key);
    if (known !== undefined) return known;
    const offset = this.size;
    const padding = new Uint8Array((ALIGNMENT - (bytes.length % ALIGNMENT)) % ALIGNMENT);
    this.#offsets.set(key, offset);
    this.#waiting.push(bytes.slice(), padding);
    this.size += bytes.length + padding.length;
    return offset;
  }
}
