/** `[begin, end)`. */
export interface Interval {
  readonly begin: number;
  readonly end: number;
}

export interface Entry<T> extends Interval {
  readonly value: T;
}

/** Values over intervals that do not overlap. Neighbours with the same value are joined. */
export class IntervalMap<T> {
  #entries: Entry<T>[] = [];

  get empty(): boolean {
    return this.#entries.length === 0;
  }

  copy(): IntervalMap<T> {
    const copy = new IntervalMap<T>();
    copy.#entries = this.#entries.slice();
    return copy;
  }

  set(begin: number, end: number, value: T): void {
    if (begin >= end) return;
    const before = this.#entries[this.#firstEndingAfter(begin - 1)];
    const after = this.#entries[this.#firstEndingAfter(end)];
    const from = before?.value === value && before.begin < begin ? before.begin : begin;
    const to = after?.value === value && after.begin <= end ? after.end : end;
    this.#replace(from, to, [{ begin: from, end: to, value }]);
  }

  delete(begin: number, end: number): void {
    if (this.overlaps(begin, end)) this.#replace(begin, end, []);
  }

  overlaps(begin: number, end: number): boolean {
    return begin < end && this.#entries[this.#firstEndingAfter(begin)]?.begin < end;
  }

  /** The entries in an interval, cut to it. */
  within(begin = 0, end = Number.POSITIVE_INFINITY): Entry<T>[] {
    const found: Entry<T>[] = [];
    for (let at = this.#firstEndingAfter(begin); begin < end && this.#entries[at]?.begin < end; at++) {
      const entry = this.#entries[at];
      found.push({ begin: Math.max(begin, entry.begin), end: Math.min(end, entry.end), value: entry.value });
    }
    return found;
  }

  /** The parts of an interval that have no value. */
  gaps(begin: number, end: number): Interval[] {
    const found: Interval[] = [];
    let from = begin;
    for (const entry of this.within(begin, end)) {
      if (entry.begin > from) found.push({ begin: from, end: entry.begin });
      from = entry.end;
    }
    if (from < end) found.push({ begin: from, end });
    return found;
  }

  #firstEndingAfter(position: number): number {
    let [low, high] = [0, this.#entries.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#entries[middle].end > position) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  #replace(begin: number, end: number, added: Entry<T>[]): void {
    const entries = this.#entries;
    const first = this.#firstEndingAfter(begin);
    let last = first;
    while (entries[last]?.begin < end) last++;
    if (last > first && entries[first].begin < begin) added.unshift({ ...entries[first], end: begin });
    if (last > first && entries[last - 1].end > end) added.push({ ...entries[last - 1], begin: end });
    entries.splice(first, last - first, ...added);
  }
}
