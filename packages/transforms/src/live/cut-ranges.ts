import type { Call } from '@pvrcbn/format';
import { asEncoded } from '@pvrcbn/format/internal/calls';
import { parseFrameSpec, type Segment } from '@pvrcbn/framespec';
import type { LiveRecording } from '@pvrcbn/native-capture/node';
import type { Cut } from '../slice/cut.js';
import { StateTracker } from '../slice/state-tracker.js';
import { hasSeveral } from '../transforms/trim.js';
import { OpenRange } from './open-range.js';

/** Each costs a file, and a copy of what was read back at its start. */
const MOST_OPEN_RANGES = 256;
const DEFAULT_HISTORY_BUDGET = 32 * 2 ** 20;

/** Tests set the variable to 0, so that a short program depends on its read-backs as a long one does. */
function historyBudget(): number {
  const given = process.env.CARBON_LIVE_HISTORY;
  return given && /^\d+$/.test(given) ? Number(given) : DEFAULT_HISTORY_BUDGET;
}

function sizeOfCalls(calls: readonly Call[]): number {
  let size = 0;
  for (const call of calls) {
    const { start, end, blobs } = asEncoded(call);
    size += end - start;
    for (const blob of blobs) size += blob.size;
  }
  return size;
}

class Cutter {
  readonly #tracker = new StateTracker({ live: true, historyBudget: historyBudget() });
  readonly #segments: Iterator<Segment>;
  #nextSegment: Segment | undefined;
  /** There can be only one range, which then gets the recording's own name. */
  readonly #single: boolean;
  #open: OpenRange[] = [];
  #frame = 0;
  #settled = 0;

  constructor(private readonly recording: LiveRecording) {
    const { frames, trigger = {} } = recording.settings;
    const spec = frames === undefined ? undefined : parseFrameSpec(frames);
    this.#segments = spec?.segments() ?? [].values();
    this.#nextSegment = this.#segments.next().value;
    this.#single = spec !== undefined && !hasSeveral(spec) && !(trigger.signal || trigger.file || trigger.hotkey);
  }

  async run(): Promise<void> {
    try {
      await this.#start([]);
      for await (const event of this.recording.events()) {
        if (event.type === 'calls') await this.#add(event.calls);
        else if (event.type === 'start') await this.#start(event.triggered);
        else await this.#stop(event.last);
      }
    } finally {
      await this.#close(() => true);
    }
    if (this.#settled) return;
    const cause = this.recording.settings.frames ? 'before its first range' : 'and no trigger had started a range';
    const message = `${this.recording.path} was not written: the program ended after ${this.#frame} frames, ${cause}`;
    this.recording.report({ type: 'warning', message });
  }

  async #add(calls: readonly Call[]): Promise<void> {
    this.#tracker.charge(sizeOfCalls(calls));
    await this.#tracker.add(calls);
    for (const range of this.#open) await range.add(calls);
    if (!calls[calls.length - 1].endsFrame) return;
    this.#frame++;
    await this.#close(({ last }) => last < this.#frame);
  }

  async #start(triggered: readonly (number | null)[]): Promise<void> {
    for (
      ;
      this.#nextSegment && this.#nextSegment.first <= this.#frame;
      this.#nextSegment = this.#segments.next().value
    ) {
      await this.#begin(this.#nextSegment.last, false);
    }
    for (const last of triggered) await this.#begin(last ?? Number.POSITIVE_INFINITY, true);
    this.recording.pausesAtSubmit = await this.#tracker.readLate((plan) => this.recording.execute(plan));
  }

  async #stop(last: number): Promise<void> {
    for (const range of this.#open) if (range.triggered && range.last === Number.POSITIVE_INFINITY) range.last = last;
    await this.#close((range) => range.last < this.#frame);
  }

  async #begin(last: number, triggered: boolean): Promise<void> {
    if (last < this.#frame) return;
    if (this.#open.length >= MOST_OPEN_RANGES) throw new Error(`over ${MOST_OPEN_RANGES} ranges overlap`);
    this.#open.push(new OpenRange(this.recording, await this.#cut(), this.#frame, last, triggered));
    this.recording.keeping = true;
  }

  async #cut(): Promise<Cut> {
    const keepUnused = !this.recording.settings.ranges.dropUnused;
    try {
      return await this.#tracker.cut({ keepUnused, execute: (plan) => this.recording.execute(plan) });
    } catch (error) {
      // The work of the last few frames is still known, and is often all that a range needs.
      const cut = await this.#tracker.cut({ keepUnused });
      cut.warnings.push(`${(error as Error).message}; its set-up repeats earlier work instead`);
      return cut;
    }
  }

  async #close(ends: (range: OpenRange) => boolean): Promise<void> {
    const ended = this.#open.filter(ends);
    this.#open = this.#open.filter((range) => !ended.includes(range));
    this.recording.keeping = this.#open.length > 0;
    for (const range of ended) {
      this.#tracker.close(range.cut);
      const settled = await range.write(this.#single).catch(({ message }: Error) => {
        this.recording.report({ type: 'failure', message: `the range from frame ${range.first} is lost: ${message}` });
        return true;
      });
      if (settled) this.#settled++;
    }
  }
}

/**
 * Follows a running program's state, and writes a self-contained trace for each of its ranges.
 *
 * @example await record(['vkcube'], { output: 'cube.pvrcbn', options: { frames: '100-109' }, cutRanges });
 */
export async function cutRanges(recording: LiveRecording): Promise<void> {
  await new Cutter(recording).run();
}
