import type { Span } from './device-timer.js';

const [HOST, DEVICE] = [1, 2];

/** What the timeline says of a call. */
export interface Played {
  readonly name: string;
  readonly number: number;
  readonly frame: number;
  readonly thread: number;
}

/** Spells events in the JSON of Chrome's trace viewer, which Perfetto opens. Its times are in microseconds. */
export class TraceEvents {
  #text = '{"displayTimeUnit":"ns","traceEvents":[\n';
  #separator = '';
  readonly #tracks = new Map<string, number>();

  constructor() {
    this.#name('process_name', HOST, 0, 'Calls');
    this.#name('process_name', DEVICE, 0, 'Device');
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

  span({ track, name, address, frame }: Span, start: number, end: number): void {
    this.#slice(DEVICE, track, name, start, end, { address: address.join('.'), frame });
  }

  #slice(pid: number, track: string, name: string, start: number, end: number, args: object): void {
    const tid = this.#tracks.get(track) ?? this.#tracks.size + 3;
    if (!this.#tracks.has(track)) this.#name('thread_name', pid, tid, track);
    this.#tracks.set(track, tid);
    const [from, to] = [Math.round(start), Math.round(end)];
    this.#add({ ph: 'X', pid, tid, name, ts: from / 1000, dur: Math.max(0, to - from) / 1000, args });
  }

  #name(kind: string, pid: number, tid: number, name: string): void {
    this.#add({ ph: 'M', pid, tid, name: kind, args: { name } });
  }

  #add(event: object): void {
    this.#text += this.#separator + JSON.stringify(event);
    this.#separator = ',\n';
  }
}
