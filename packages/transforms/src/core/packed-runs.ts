import { TraceError } from '@pvrcbn/format';
import { type ByteRun, type ByteRuns, endOf } from './byte-runs.js';
import type { Interval } from './interval-map.js';

/** A diff as a recorded write stores it. */
export interface PackedRuns {
  readonly offset: number;
  /** Varint pairs: each run's distance from the last one's end, and its length. Empty or null for a single run. */
  readonly runs: Uint8Array | null;
  /** The runs' bytes, end to end. */
  readonly data: Uint8Array;
}

/** Where each run of a write lies, which needs only the size of its data. */
export function rangesOfRuns(offset: number, runs: Uint8Array | null, size: number): Interval[] {
  if (!runs?.length) return size ? [{ begin: offset, end: offset + size }] : [];
  let at = 0;
  const varint = (): number => {
    for (let value = 0, scale = 1; at < runs.length && scale < 2 ** 53; scale *= 128) {
      value += (runs[at] & 0x7f) * scale;
      if (runs[at++] < 0x80) return value;
    }
    throw new TraceError(`a write's list of runs is malformed at byte ${at}`);
  };
  const ranges = [];
  let [end, total] = [offset, 0];
  while (at < runs.length) {
    const begin = end + varint();
    end = begin + varint();
    total += end - begin;
    ranges.push({ begin, end });
  }
  if (total !== size) throw new TraceError(`a write's runs cover ${total} bytes, but it has ${size}`);
  return ranges;
}

/** The diff that a write holds. Its runs are views of `data`. */
export function decodeRuns({ offset, runs, data }: PackedRuns): ByteRuns {
  let used = 0;
  return rangesOfRuns(offset, runs, data.length).map(({ begin, end }): ByteRun => {
    used += end - begin;
    return { offset: begin, bytes: data.subarray(used - (end - begin), used) };
  });
}

export function encodeRuns(diff: ByteRuns): PackedRuns & { readonly runs: Uint8Array } {
  const offset = diff[0]?.offset ?? 0;
  const data = new Uint8Array(diff.reduce((size, { bytes }) => size + bytes.length, 0));
  const runs: number[] = [];
  let [end, used] = [offset, 0];
  for (const run of diff) {
    if (run.offset < end) throw new RangeError(`the run at ${run.offset} is out of order: use mergeRuns first`);
    for (let rest of [run.offset - end, run.bytes.length]) {
      for (; rest >= 0x80; rest = Math.floor(rest / 128)) runs.push((rest % 128) | 0x80);
      runs.push(rest);
    }
    data.set(run.bytes, used);
    used += run.bytes.length;
    end = endOf(run);
  }
  return { offset, runs: Uint8Array.from(diff.length > 1 ? runs : []), data };
}
