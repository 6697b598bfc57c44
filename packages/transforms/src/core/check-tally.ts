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

function learnKind(name: string): number {
  const kind = PATTERNS.findIndex((pattern) => pattern.test(name));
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

  has(value: number): boolean {
    return value >= this.first && value <= this.last;
  }
}

/** Notes the frame grabs and read-backs in one reading of a stream. Those of a set-up are never compared. */
export class CheckTally {
  calls = 0;
  /** The stream was read to its end. */
  whole = false;
  readonly #frames = new Span();
  readonly #numbers = new Span();
  /** For each kind. The number of a call that was added is -1. */
  readonly #checks = PATTERNS.map(() => ({ frames: [] as number[], numbers: [] as number[] }));

  add(batch: readonly Call[]): void {
    this.calls += batch.length;
    for (const { name, frame, number, setup } of batch) {
      if (setup) continue;
      this.#frames.add(frame);
      if (number !== null) this.#numbers.add(number);
      const kind = kindByName.get(name) ?? learnKind(name);
      if (kind < 0) continue;
      this.#checks[kind].frames.push(frame);
      this.#checks[kind].numbers.push(number ?? -1);
    }
  }

  /** Names what this input has and `output` lacks. Frames that were cut away whole do not count. */
  droppedFrom(output: CheckTally): string | undefined {
    const losses = Object.keys(KINDS).flatMap((noun, kind) => {
      const { frames, numbers } = this.#checks[kind];
      // A transform that ends the trace inside a frame loses that frame's grab, but not the work behind a later read.
      const end = this.whole || noun === 'frame grab' ? Number.POSITIVE_INFINITY : output.#numbers.last;
      // Frames may have been numbered anew, but calls never are.
      const due = numbers.filter(
        (number, at) => number <= end && (output.#frames.has(frames[at]) || output.#numbers.has(number)),
      );
      const lost = due.length - output.#checks[kind].numbers.length;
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
    tally.whole = true;
  });
  return {
    // Only the cuts read runs, and they keep every call of their frames.
    calls: offerRuns(calls, (options) => runsOf(source, options)),
    longest: () => readings.reduce((best, tally) => (tally.calls >= best.calls ? tally : best)),
  };
}
