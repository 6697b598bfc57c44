import type { Data } from '@pvrcbn/format';
import type { Interval } from '../core/interval-map.js';

export const PAGE = 4096;
const PAGES_IN_CHUNK = 64;
/** Whole pages of a run this long stay in the trace until they are wanted. */
const SHORTEST_LAZY_RUN = 16 * PAGE;

/** Bulk data that pages share. Once one of them is partly overwritten it is held, since its neighbours soon will be. */
interface Source {
  readonly data: Data;
  held?: Uint8Array;
}

/** One version of one page. It changes only while no snapshot has been taken since `epoch`. */
export interface Page {
  readonly epoch: number;
  /** The `order` of the last write that covered all of it. */
  readonly since: number;
  readonly bytes?: Uint8Array;
  readonly source?: Source;
  readonly at: number;
}

interface Chunk {
  readonly epoch: number;
  readonly pages: (Page | undefined)[];
}

/** How far a write has come: to byte `from` in one of its runs, and to byte `at` of its data. */
interface Writing {
  readonly runs: readonly Interval[];
  readonly source: Source;
  readonly order: number;
  bytes?: Uint8Array;
  run: number;
  from: number;
  at: number;
}

/** Most runs are a few bytes long, and making a view costs more than a loop. */
function copy(source: Uint8Array, from: number, target: Uint8Array, to: number, size: number): void {
  if (size > 32) target.set(source.subarray(from, from + size), to);
  else for (let at = 0; at < size; at++) target[to + at] = source[from + at];
}

/** Bytes that start as zeros, with cheap snapshots. Later writes fold into them, so they never outgrow their size. */
export class PagedBytes {
  readonly #chunks = new Map<number, Chunk>();
  #epoch = 0;

  /** Writes the bytes of `data`, in order, to `runs`. */
  async write(runs: readonly Interval[], data: Data, order: number): Promise<void> {
    const writing: Writing = { runs, source: { data }, order, run: 0, from: runs[0]?.begin ?? 0, at: 0 };
    for (let wanted = this.#goOn(writing); wanted; wanted = this.#goOn(writing)) {
      const bytes = await wanted.data.read();
      if (wanted === writing.source) writing.bytes = bytes;
      else wanted.held = bytes;
    }
  }

  /** Writes until it lacks the bytes of a source, which it returns. With an await in it, the loop would be far slower. */
  #goOn(writing: Writing): Source | undefined {
    const { runs, source, order, bytes } = writing;
    let { run, from, at } = writing;
    let wanted: Source | undefined;
    let [openIndex, open]: [number, Uint8Array | undefined] = [-1, undefined];
    while (run < runs.length) {
      const { begin, end } = runs[run];
      if (from >= end) {
        from = runs[++run]?.begin ?? 0;
        continue;
      }
      const index = Math.floor(from / PAGE);
      const size = Math.min(end, (index + 1) * PAGE) - from;
      if (size === PAGE && end - begin >= SHORTEST_LAZY_RUN) {
        this.#put(index, { epoch: this.#epoch, since: order, source, at });
        open = undefined;
      } else {
        if (!open || index !== openIndex || size === PAGE) {
          const old = size === PAGE ? undefined : this.#page(index);
          if (old?.source === source) source.held = bytes;
          wanted = bytes ? (old?.source?.held ? undefined : old?.source) : source;
          if (wanted) break;
          [openIndex, open] = [index, this.#writable(index, old, size === PAGE ? order : (old?.since ?? 0))];
        }
        copy(bytes as Uint8Array, at, open, from - index * PAGE, size);
      }
      from += size;
      at += size;
    }
    Object.assign(writing, { run, from, at });
    return wanted;
  }

  /** The bytes of an interval as they are now. It holds on to no others but those of the pages at its ends. */
  snapshot(begin = 0, end = Number.POSITIVE_INFINITY): PagedBytes {
    const copy = new PagedBytes();
    copy.#epoch = ++this.#epoch;
    const [first, last] = [Math.floor(begin / PAGE), Math.ceil(end / PAGE)];
    for (const [number, chunk] of this.#chunksIn(first, last)) {
      const base = number * PAGES_IN_CHUNK;
      const whole = first <= base && base + PAGES_IN_CHUNK <= last;
      const inside = (page: Page | undefined, at: number): Page | undefined =>
        base + at >= first && base + at < last ? page : undefined;
      copy.#chunks.set(number, whole ? chunk : { epoch: chunk.epoch, pages: chunk.pages.map(inside) });
    }
    return copy;
  }

  /** The parts of an interval that lie in pages which have been written, in order. */
  *pieces(begin: number, end: number): Iterable<Interval & { readonly page: Page }> {
    const [first, last] = [Math.floor(begin / PAGE), Math.ceil(end / PAGE)];
    for (const [number, { pages }] of this.#chunksIn(first, last)) {
      const base = number * PAGES_IN_CHUNK;
      for (let index = Math.max(first, base); index < Math.min(last, base + pages.length); index++) {
        const page = pages[index - base];
        if (page) yield { begin: Math.max(begin, index * PAGE), end: Math.min(end, (index + 1) * PAGE), page };
      }
    }
  }

  async read(begin: number, end: number): Promise<Uint8Array> {
    const result = new Uint8Array(end - begin);
    let loaded: { source: Source; bytes: Uint8Array } | undefined;
    for (const piece of this.pieces(begin, end)) {
      const { source, bytes, at } = piece.page;
      if (source && loaded?.source !== source) loaded = { source, bytes: source.held ?? (await source.data.read()) };
      const from = at + (piece.begin % PAGE);
      result.set(
        (bytes ?? loaded?.bytes ?? result).subarray(from, from + piece.end - piece.begin),
        piece.begin - begin,
      );
    }
    return result;
  }

  *#chunksIn(firstPage: number, lastPage: number): Iterable<[number, Chunk]> {
    const [first, last] = [Math.floor(firstPage / PAGES_IN_CHUNK), Math.ceil(lastPage / PAGES_IN_CHUNK)];
    if (last - first > this.#chunks.size) {
      yield* [...this.#chunks].filter(([number]) => number >= first && number < last).sort(([a], [b]) => a - b);
      return;
    }
    for (let number = first; number < last; number++) {
      const chunk = this.#chunks.get(number);
      if (chunk) yield [number, chunk];
    }
  }

  #page(index: number): Page | undefined {
    return this.#chunks.get(Math.floor(index / PAGES_IN_CHUNK))?.pages[index % PAGES_IN_CHUNK];
  }

  #put(index: number, page: Page): void {
    const number = Math.floor(index / PAGES_IN_CHUNK);
    let chunk = this.#chunks.get(number);
    if (chunk?.epoch !== this.#epoch) {
      chunk = { epoch: this.#epoch, pages: chunk?.pages.slice() ?? [] };
      this.#chunks.set(number, chunk);
    }
    chunk.pages[index % PAGES_IN_CHUNK] = page;
  }

  #writable(index: number, old: Page | undefined, since: number): Uint8Array {
    if (old?.bytes && old.epoch === this.#epoch) return old.bytes;
    const bytes = new Uint8Array(PAGE);
    const before = old?.bytes ?? old?.source?.held?.subarray(old.at, old.at + PAGE);
    if (before) bytes.set(before);
    this.#put(index, { epoch: this.#epoch, since, bytes, at: 0 });
    return bytes;
  }
}
