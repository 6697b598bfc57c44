import { type Call, type CallStream, streamOfBatches } from '@pvrcbn/format';
import { offerRuns, runsOf } from '@pvrcbn/format/internal/calls';

/** The calls whose results `replay --check` compares. */
const KINDS = {
  'frame grab': /^carbonFrameGrab$/,
  'read-back':
    /^(carbon(Gl|Cl)?Read|carbonFinishTransfer|glReadn?Pixels|glGetQueryObject|clEnqueue(Read|Map|SVMMap)|vkGetQueryPoolResults)/,
};
const PATTERNS = Object.values(KINDS);

const kindByName = new Map<string, number>();

function kindOf(name: string): number {
  const kind = kindByName.get(name) ?? PATTERNS.findIndex((pattern) => pattern.test(name));
  kindByName.set(name, kind);
  return kind;
}

class Span {
  first = Number.POSITIVE_INFINITY;
  last = Number.NEGATIVE_INFINITY;

  add(value: number): void {
    if (value < this.first) this.first = value;
    if (value > this.last) this.last = value;
  }

  has(value: number | null): boolean {
    return value !== null && value >= this.first && value <= this.last;
  }
}

/** Counts the frame grabs and read-backs in one reading of a stream. Those of a set-up are never compared. */
export class CheckTally {
  calls = 0;
  readonly #frames = new Span();
  readonly #numbers = new Span();
  /** `number` is that of the frame's first check. */
  readonly #byFrame = new Map<number, { number: number | null; counts: number[] }>();
  #lastName = '';
  #lastKind = -1;

  add(batch: readonly Call[]): void {
    this.calls += batch.length;
    for (const { name, frame, number, setup } of batch) {
      if (setup) continue;
      this.#frames.add(frame);
      if (number !== null) this.#numbers.add(number);
      if (name !== this.#lastName) [this.#lastName, this.#lastKind] = [name, kindByName.get(name) ?? kindOf(name)];
      if (this.#lastKind < 0) continue;
      const entry = this.#byFrame.get(frame) ?? { number, counts: PATTERNS.map(() => 0) };
      entry.counts[this.#lastKind]++;
      this.#byFrame.set(frame, entry);
    }
  }

  /** Names what this input has and `output` lacks. Frames that were cut away whole do not count. */
  droppedFrom(output: CheckTally): string | undefined {
    // Frames may have been numbered anew, but calls never are.
    const kept = [...this.#byFrame].filter(
      ([frame, { number }]) => output.#frames.has(frame) || output.#numbers.has(number),
    );
    const total = (entries: typeof kept, kind: number): number =>
      entries.reduce((sum, [, { counts }]) => sum + counts[kind], 0);
    const losses = Object.keys(KINDS).flatMap((noun, kind) => {
      const lost = total(kept, kind) - total([...output.#byFrame], kind);
      return lost > 0 ? `${lost} ${noun}${lost === 1 ? '' : 's'}` : [];
    });
    return losses.join(' and ') || undefined;
  }
}

/** Passes a stream on, and tallies each reading. `longest` gives the tally of the one that went furthest. */
export function tallied(source: CallStream): { calls: CallStream; longest(): CheckTally } {
  const readings = [new CheckTally()];
  const calls = streamOfBatches(async function* () {
    const tally = new CheckTally();
    readings.push(tally);
    for await (const batch of source.batches()) {
      tally.add(batch);
      yield batch;
    }
  });
  return {
    // Only the cuts read runs, and they keep every call of their frames.
    calls: offerRuns(calls, (options) => runsOf(source, options)),
    longest: () => readings.reduce((best, tally) => (tally.calls > best.calls ? tally : best)),
  };
}
