import { ByteWriter, varintSize } from './byte-writer.js';
import { TraceError } from './trace-error.js';

export const VERSION = { major: 1, minor: 0 } as const;
export const HEADER_SIZE = 64;
/** A writer starts a new part after this many bytes. */
export const PART_SIZE = 4 * 2 ** 20;
const MAGIC = [0x89, 0x43, 0x52, 0x42, 0x4e, 0x0d, 0x0a, 0x1a];

/** Record tags. Those from `firstCall` up are calls, to the command whose id is the difference. */
export const TAG = {
  signature: 1,
  properties: 2,
  position: 3,
  origin: 4,
  uses: 5,
  frameEnd: 6,
  blob: 7,
  firstCall: 32,
};

const KINDS = ['meta', 'calls', 'data'] as const;

export interface PartId {
  readonly kind: (typeof KINDS)[number];
  readonly stream: number;
  readonly index: number;
}

export interface PartHeader {
  readonly start: number;
  /** Bytes that hold whole records, the header included. */
  readonly used: number;
  /** The id of a command that the stream's thread had entered and not left. */
  readonly unfinished: number | undefined;
  /** For a packed part, its size once unpacked. Otherwise 0. */
  readonly unpacked: number;
}

export function partName({ kind, stream, index }: PartId): string {
  return `${kind}-${stream}-${String(index).padStart(6, '0')}.pvrcbn.part`;
}

export function parsePartName(name: string): PartId | undefined {
  const match = /^(meta|calls|data)-(\d{1,9})-(\d{6,9})\.pvrcbn\.part$/.exec(name);
  const id = match && { kind: match[1] as PartId['kind'], stream: Number(match[2]), index: Number(match[3]) };
  return id && partName(id) === name ? id : undefined;
}

/** The parts among `names`, each stream's in order. */
export function partsIn(names: Iterable<string>): PartId[] {
  return [...names]
    .flatMap((name) => parsePartName(name) ?? [])
    .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || a.stream - b.stream || a.index - b.index);
}

export class NewerFormatError extends TraceError {}

export function refuseNewer(major: number, minor: number): void {
  if (major <= VERSION.major) return;
  throw new NewerFormatError(
    `it has format version ${major}.${minor}, and this Carbon reads version ${VERSION.major}: upgrade Carbon`,
  );
}

/** A recorder makes a part's file before it writes the magic, and may be killed in between. */
export function isUnbegun(part: Uint8Array): boolean {
  return part.subarray(0, MAGIC.length).every((byte) => byte === 0);
}

export function readHeader(part: Uint8Array): PartHeader {
  if (part.length < HEADER_SIZE || MAGIC.some((byte, at) => part[at] !== byte)) {
    throw new TraceError('it does not start with the header of a Carbon part');
  }
  const view = new DataView(part.buffer, part.byteOffset, HEADER_SIZE);
  refuseNewer(view.getUint16(8, true), view.getUint16(10, true));
  const [start, used, entered, unpacked] = [12, 16, 20, 24].map((at) => view.getUint32(at, true));
  if (start < HEADER_SIZE || used < start) throw new TraceError('its header is damaged');
  return { start, used, unfinished: entered ? entered - 1 : undefined, unpacked };
}

/** Sets the two header fields in which a packed part differs from its original. */
export function setSizes(part: Uint8Array, unpacked: number): Uint8Array {
  const view = new DataView(part.buffer, part.byteOffset, HEADER_SIZE);
  view.setUint32(16, part.length, true);
  view.setUint32(24, unpacked, true);
  return part;
}

/** A part being built in memory. */
export class PartBuffer extends ByteWriter {
  constructor(capacity = 4096) {
    super(capacity);
    this.size = HEADER_SIZE;
  }

  /** Starts a record whose payload the caller appends. */
  open(tag: number, payloadSize: number): void {
    this.varint(varintSize(tag) + payloadSize);
    this.varint(tag);
  }

  record(tag: number, payload: Uint8Array): void {
    this.open(tag, payload.length);
    this.append(payload);
  }

  numbers(tag: number, values: readonly number[]): void {
    this.open(
      tag,
      values.reduce((size, value) => size + varintSize(value), 0),
    );
    for (const value of values) this.varint(value);
  }

  json(tag: number, value: unknown): void {
    this.record(tag, new TextEncoder().encode(JSON.stringify(value)));
  }

  seal(): Uint8Array {
    this.bytes.set(MAGIC);
    const view = new DataView(this.bytes.buffer);
    view.setUint16(8, VERSION.major, true);
    view.setUint16(10, VERSION.minor, true);
    view.setUint32(12, HEADER_SIZE, true);
    view.setUint32(16, this.size, true);
    return this.written();
  }
}
