/** Bytes at an offset in some memory. */
export interface ByteRun {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** A diff: runs in rising order that do not overlap. */
export type ByteRuns = readonly ByteRun[];

export const endOf = (run: ByteRun): number => run.offset + run.bytes.length;

/** The first offset from `start` on at which the two differ, or their length. */
function nextDifference(before: DataView, after: DataView, start: number): number {
  const size = after.byteLength;
  let at = start;
  while (at + 4 <= size && before.getInt32(at, true) === after.getInt32(at, true)) at += 4;
  while (at < size && before.getUint8(at) === after.getUint8(at)) at++;
  return at;
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * The runs in which `after` differs from `before`. Runs at most `gap` equal bytes apart are joined.
 *
 * @example
 * diffBytes(Uint8Array.of(1, 2, 3), Uint8Array.of(1, 9, 3)); // [{ offset: 1, bytes: [9] }]
 */
export function diffBytes(
  before: Uint8Array,
  after: Uint8Array,
  { gap = 0 }: { readonly gap?: number } = {},
): ByteRuns {
  if (before.length !== after.length) {
    throw new RangeError(`cannot diff ${before.length} bytes against ${after.length}: the sizes must be equal`);
  }
  const [old, changed] = [viewOf(before), viewOf(after)];
  const runs: ByteRun[] = [];
  for (let next = nextDifference(old, changed, 0); next < after.length; ) {
    const offset = next;
    let end: number;
    do {
      for (end = next + 1; end < after.length && before[end] !== after[end]; ) end++;
      next = nextDifference(old, changed, end);
    } while (next < after.length && next - end <= gap);
    runs.push({ offset, bytes: new Uint8Array(after.subarray(offset, end)) });
  }
  return runs;
}

/** Writes a diff into `target`, which holds the memory from `offset` on. What falls outside it is left out. */
export function applyRuns(target: Uint8Array, runs: ByteRuns, { offset = 0 }: { readonly offset?: number } = {}): void {
  for (const run of runs) {
    const start = Math.max(run.offset, offset);
    const end = Math.min(endOf(run), offset + target.length);
    if (start < end) target.set(run.bytes.subarray(start - run.offset, end - run.offset), start - offset);
  }
}

/** One diff with the effect of applying `diffs` in order. It holds no byte that they do not, and its runs never touch. */
export function mergeRuns(...diffs: readonly ByteRuns[]): ByteRuns {
  const all = diffs.flat().filter(({ bytes }) => bytes.length);
  const spans: { start: number; end: number }[] = [];
  const spanOf = new Map<ByteRun, number>();
  for (const run of all.toSorted((a, b) => a.offset - b.offset)) {
    const last = spans.at(-1);
    if (last && run.offset <= last.end) last.end = Math.max(last.end, endOf(run));
    else spans.push({ start: run.offset, end: endOf(run) });
    spanOf.set(run, spans.length - 1);
  }
  const merged = spans.map(({ start, end }) => ({ offset: start, bytes: new Uint8Array(end - start) }));
  for (const run of all) {
    const into = merged[spanOf.get(run) as number];
    into.bytes.set(run.bytes, run.offset - into.offset);
  }
  return merged;
}
