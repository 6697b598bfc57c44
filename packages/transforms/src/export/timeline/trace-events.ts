import type { Span } from './device-timer.js';

/** Process ids. Threads are numbered above them, since Perfetto takes a thread of the same id for the main one. */
const [HOST, DEVICE] = [1, 2];

/** What the timeline says of a call. */
export interface Played {
  readonly name: string;
  readonly number: number;
  readonly frame: number;
  readonly thread: number;
}

/** A span with its times, in nanoseconds on the host's clock. */
export interface PlacedSpan {
  readonly span: Span;
  readonly from: number;
  readonly to: number;
}

/** Perfetto multiplies by 1000 and truncates. If that lost a nanosecond, slices that touch would overlap. */
function microseconds(nanoseconds: number): number {
  const nearest = nanoseconds / 1000;
  return nearest * 1000 < nanoseconds ? nearest * (1 + Number.EPSILON) : nearest;
}

/** Spells events in the JSON of Chrome's trace viewer, which Perfetto opens. Its times are in microseconds. */
export class TraceEvents {
  #text = '{"displayTimeUnit":"ns","traceEvents":[\n';
  #separator = '';
  readonly #tracks = new Map<string, number>();

  constructor() {
    this.#name('process_name', HOST, HOST, 'Calls');
    this.#name('process_name', DEVICE, DEVICE, 'Device');
  }

  /** The text so far. */
  take(): string {
    const text = this.#text;
    this.#text = '';
    return text;
  }

  end(): string {
    return `${this.take()}\n]}\n`;
  }

  call({ name, number, frame, thread }: Played, start: number, duration: number): void {
    this.#slice(HOST, `Thread ${thread}`, name, start, start + duration, { call: number, frame });
  }

  frame(frame: number, start: number, end: number): void {
    this.#slice(HOST, 'Frames', `Frame ${frame}`, start, end, { frame });
  }

  /** Slices on one track must nest, so work that only partly overlaps other work goes on a further track. */
  spans(placed: readonly PlacedSpan[]): void {
    /** For each track, and each of its lanes: the ends of the open slices, innermost last. */
    const open = new Map<string, number[][]>();
    for (const { span, from, to } of placed.toSorted((a, b) => a.from - b.from || b.to - a.to)) {
      const { track, name, address, frame } = span;
      const lanes = open.get(track) ?? [];
      open.set(track, lanes);
      for (const ends of lanes) while (ends.length && ends[ends.length - 1] <= from) ends.pop();
      const free = lanes.findIndex((ends) => to <= (ends.at(-1) ?? to));
      const lane = free < 0 ? lanes.push([]) - 1 : free;
      lanes[lane].push(to);
      this.#slice(DEVICE, lane ? `${track} (${lane + 1})` : track, name, from, to, {
        address: address.join('.'),
        frame,
      });
    }
  }

  #slice(pid: number, track: string, name: string, start: number, end: number, args: object): void {
    const tid = this.#tracks.get(track) ?? this.#tracks.size + 3;
    if (!this.#tracks.has(track)) this.#name('thread_name', pid, tid, track);
    this.#tracks.set(track, tid);
    const [from, to] = [Math.round(start), Math.round(end)];
    this.#add({ ph: 'X', pid, tid, name, ts: microseconds(from), dur: microseconds(Math.max(0, to - from)), args });
  }

  #name(kind: string, pid: number, tid: number, name: string): void {
    this.#add({ ph: 'M', pid, tid, name: kind, args: { name } });
  }

  #add(event: object): void {
    this.#text += this.#separator + JSON.stringify(event);
    this.#separator = ',\n';
  }
}
