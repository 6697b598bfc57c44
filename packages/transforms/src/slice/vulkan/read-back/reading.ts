import type { Call } from '@pvrcbn/format';
import type { Clock, Step } from '../../step.js';
import type { Written } from '../../written.js';
import type { Queue } from '../objects.js';
import type { Upload } from '../setup-writer.js';
import type { Staging } from '../staging-context.js';
import { Work } from '../work.js';

/** Contents to read back, which stand in for the work that wrote them. */
export interface Reading {
  readonly size: number;
  /** As in an upload's piece. */
  readonly phase?: number;
  readonly queue: Queue;
  /** Each of these must have all that it left covered by readings. */
  readonly replaces: readonly Written[];
  /** It takes shaders, so it asks more of a driver than a copy does. */
  readonly shades?: boolean;
  /** Commands that copy the contents into the staging buffer. Without them, `mapped` says where they lie. */
  copy?(staging: Staging, offset: number): Iterable<Call>;
  readonly mapped?: { readonly memory: number; readonly offset: number };
  /** Returns nothing if the bytes show that no upload can bring the contents back. */
  upload(clock: Clock, bytes: Uint8Array): Step | undefined;
}

/** The way of some texels to the staging buffer, and back. Their image is in a layout for the transfer. */
export interface Transfer extends Required<Pick<Reading, 'size' | 'copy'>> {
  upload(bytes: Uint8Array): Upload | undefined;
}

export const LARGEST_READING = 4 * 2 ** 20;

export const piecesOf = (bytes: Uint8Array, phase = 0): Upload['pieces'] => [
  { size: bytes.length, phase, read: async (from, to) => bytes.subarray(from, to) },
];

/** Such work is smaller than its results, so it stays. */
export const isPlain = ({ by }: Written): boolean => by instanceof Work && by.plain;

export function uploadWork(clock: Clock, queue: Queue, upload: Upload): Work {
  const work = new Work(clock, queue.device, queue);
  work.upload = upload;
  return work.need(queue).need(upload.target);
}
