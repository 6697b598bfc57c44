import type { Call, Data } from '@pvrcbn/format';
import { type Interval, IntervalMap } from '../core/interval-map.js';
import type { Cut } from './cut.js';
import { PAGE, type Page, PagedBytes } from './paged-bytes.js';
import type { Setup } from './setup.js';
import { type Clock, MadeStep, Step } from './step.js';
import type { TrackedObject } from './tracked-object.js';
import type { Written } from './written.js';

/** Makes the calls that put bytes into the object during a set-up. */
export type PutBytes = (setup: Setup, offset: number, bytes: Uint8Array) => Iterable<Call> | AsyncIterable<Call>;

/** Writes break at multiples of this, so that the same contents give the same blobs. */
const LARGEST_WRITE = 2 ** 20;

/** For each version of a page, what a set-up has written of it. */
class PagesWritten {
  readonly pages = new WeakMap<Page, IntervalMap<true>>();
}

/** The contents of a buffer or an allocation. Each byte is the host's, and known, or was left by device work. */
export class ByteContents {
  /** Nothing is written beyond this. */
  size = Number.POSITIVE_INFINITY;
  #host = new PagedBytes();
  /** Null marks bytes that have no defined value, such as those under an image of unknown layout. */
  #device = new IntervalMap<Written | null>();
  readonly #cuts = new WeakMap<Cut, { step: Step; reached: IntervalMap<true> }>();

  constructor(
    private readonly clock: Clock,
    private readonly owner: TrackedObject,
    private readonly put: PutBytes,
  ) {}

  hostWrite(runs: readonly Interval[], data: Data): Promise<void> {
    if (!this.#device.empty) for (const { begin, end } of runs) this.#device.delete(begin, end);
    // A reader of the old bytes holds on to each whole page that changes.
    if (runs.length)
      this.clock.charge?.(Math.min(runs.length * PAGE, runs[runs.length - 1].end - runs[0].begin + PAGE));
    return this.#host.write(runs, data, this.clock.tick());
  }

  /** For a write that may leave some bytes alone, `read` the interval first. */
  deviceWrite(begin: number, end: number, written: Written | null): void {
    this.#device.set(begin, Math.min(end, this.size), written);
  }

  /** The steps that a reader of the interval needs. Make the reader's own step, or `run` it, after this. */
  read(begin: number, end: number): Step[] {
    const steps = new Set<Step>(this.deviceWritten(begin, end).map(({ value }) => value));
    const intervals = this.#device.gaps(begin, end);
    if (intervals.length)
      steps.add(new HostBytes(this.clock, this, intervals, this.#host.snapshot(begin, end)).need(this.owner));
    return [...steps];
  }

  deviceWritten(begin?: number, end?: number): (Interval & { readonly value: Written })[] {
    return this.#device.within(begin, end).flatMap(({ value, ...interval }) => (value ? { ...interval, value } : []));
  }

  /** Some byte of the interval has a defined value. */
  defines(begin: number, end: number): boolean {
    return this.#device.gaps(begin, end).length > 0 || this.deviceWritten(begin, end).length > 0;
  }

  /** The interval's bytes, if they are all the host's. */
  known(begin: number, end: number): PagedBytes | undefined {
    return this.#device.overlaps(begin, end) ? undefined : this.#host.snapshot(begin, end);
  }

  clear(): void {
    this.#host = new PagedBytes();
    this.#device = new IntervalMap();
  }

  /** Call this at each cut. It adds a step that writes those of the host's bytes which the kept frames read. */
  cut(cut: Cut): void {
    const [bytes, device, reached] = [this.#host.snapshot(), this.#device.copy(), new IntervalMap<true>()];
    const intervals = (): Interval[] => reached.within().flatMap(({ begin, end }) => device.gaps(begin, end));
    const step = new MadeStep(this.clock, (setup) => this.write(setup, intervals(), bytes)).need(this.owner);
    this.#cuts.set(cut, { step, reached });
    if (!cut.keepsAll) return;
    reached.set(0, Number.MAX_SAFE_INTEGER, true);
    cut.keep(step);
    for (const { value } of this.deviceWritten()) cut.keep(value);
  }

  /** @internal */
  reach(cut: Cut, intervals: readonly Interval[], bytes: PagedBytes): void {
    const atCut = this.#cuts.get(cut);
    if (!atCut) return;
    for (const { begin, end } of intervals.flatMap((each) => atCut.reached.gaps(each.begin, each.end))) {
      atCut.reached.set(begin, end, true);
      // What the kept frames overwrote before this read, they have no need of.
      for (const piece of bytes.pieces(begin, end)) {
        if (piece.page.since > cut.order) atCut.reached.delete(piece.begin, piece.end);
      }
    }
    cut.keep(atCut.step);
  }

  /** @internal */
  async *write(setup: Setup, intervals: readonly Interval[], bytes: PagedBytes): AsyncIterable<Call> {
    const written = setup.local(PagesWritten).pages;
    const runs: { begin: number; end: number }[] = [];
    for (const piece of intervals.flatMap(({ begin, end }) => [...bytes.pieces(begin, end)])) {
      const done = written.get(piece.page) ?? new IntervalMap<true>();
      for (const { begin, end } of done.gaps(piece.begin, piece.end)) {
        const last = runs.at(-1);
        if (last?.end === begin && begin % LARGEST_WRITE) last.end = end;
        else runs.push({ begin, end });
      }
      done.set(piece.begin, piece.end, true);
      written.set(piece.page, done);
    }
    for (const { begin, end } of runs) {
      const last = Math.min(end, this.size);
      if (begin < last) yield* this.put(setup, begin, await bytes.read(begin, last));
    }
  }
}

/** The host's bytes in some intervals, as one reader saw them. */
class HostBytes extends Step {
  constructor(
    clock: Clock,
    private readonly contents: ByteContents,
    private readonly intervals: readonly Interval[],
    private readonly bytes: PagedBytes,
  ) {
    super(clock);
  }

  override reach(cut: Cut): void {
    this.contents.reach(cut, this.intervals, this.bytes);
  }

  override write(setup: Setup): AsyncIterable<Call> {
    return this.contents.write(setup, this.intervals, this.bytes);
  }
}
