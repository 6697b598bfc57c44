import { CL } from '@pvrcbn/native-capture/opencl';

/** How long user events may stay unset. The recorder acts otherwise while any is, in any program of the process. */
export type Holds = 'never' | 'within a frame' | 'across frames';

type Numbers = readonly (number | bigint | boolean | readonly number[])[];

export interface Event {
  readonly id: number;
  /** Undefined for a user event. */
  readonly queue?: Queue;
  readonly after: readonly Event[];
  /** Those that a driver may also make it wait for. */
  readonly heldBy?: readonly Event[];
  /** The program knows that it has ended. */
  done: boolean;
}

export interface Queue {
  readonly id: number;
  readonly inOrder: boolean;
  /** What its next command follows: the last one, or in an out-of-order queue the last barrier. */
  last?: Event;
  /** Those that a marker with no wait list follows. */
  readonly all: Event[];
}

/** Bytes that commands take turns at, so that nothing races. */
export interface Resource {
  last?: Event;
  /** Set while it is mapped. */
  mapping?: { touch(): void; unmap(): void };
}

/** Writes one program's lines for tests/programs/opencl/script, and follows what its commands wait for. */
export class ProgramWriter {
  lines: string[] = [];
  readonly queues: Queue[] = [];
  #events: Event[] = [];
  /** A user event that the next command waits for. */
  #gate: Event | undefined;
  #lastId = 0;
  #state = 1;

  constructor(readonly holds: Holds) {}

  seed(seed: number): void {
    this.#state = seed;
  }

  below(limit: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return Math.floor(((Math.imul(this.#state ^ (this.#state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32) * limit);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  /** An offset and a size in `total` bytes, both multiples of `unit`. */
  span(total: number, unit = 4): [offset: number, size: number] {
    const units = Math.floor(total / unit);
    const size = this.oneIn(3) ? units : 1 + this.below(units);
    return [this.below(units - size + 1) * unit, size * unit];
  }

  line(name: string, ...numbers: Numbers): void {
    this.lines.push([name, ...numbers.flat().map((each) => (typeof each === 'boolean' ? +each : each))].join(' '));
  }

  freshId(): number {
    return ++this.#lastId;
  }

  make(name: string, ...numbers: Numbers): number {
    const id = this.freshId();
    this.line(name, id, ...numbers);
    return id;
  }

  addQueue(): Queue {
    const inOrder = !this.oneIn(3);
    const queue = { id: this.make('queue', inOrder ? 0 : CL.CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE), inOrder, all: [] };
    this.queues.push(queue);
    return queue;
  }

  /** Holds the next command up, and returns whether it will. */
  gate(): boolean {
    if (this.holds === 'never') return false;
    if (!this.#gate) {
      this.#gate = { id: this.make('userEvent'), after: [], done: false };
      this.#events.push(this.#gate);
    }
    return true;
  }

  /** Enqueues a command after all others that use the resources. `blocks` says whether the call will wait. */
  command(name: string, resources: readonly Resource[], numbers: Numbers, blocks = false): Event {
    const queue = this.pick(this.queues.length ? this.queues : [this.addQueue()]);
    const needed = [...new Set([...resources.map(({ last }) => last), this.#gate])].flatMap((each) =>
      each && (!each.done || this.oneIn(4)) ? each : [],
    );
    this.#gate = undefined;
    const listed = needed.filter((each) => each.queue !== queue || !queue.inOrder || this.oneIn(2));
    const followsAll = /marker|barrier/.test(name) && !listed.length;
    const after = [...needed, ...(followsAll ? queue.all : queue.last ? [queue.last] : [])];
    // PoCL ignores a marker's wait list.
    const event: Event = {
      id: this.freshId(),
      queue,
      after,
      heldBy: name === 'marker' ? [...queue.all] : [],
      done: false,
    };
    // PoCL 3.1 blocks until the whole queue has finished.
    if (blocks) for (const each of [event, ...queue.all]) this.#letGo(each);
    // A marker may stand in for the command's own event.
    const viaMarker = queue.inOrder && this.oneIn(4);
    this.line(
      name,
      queue.id,
      viaMarker ? 0 : event.id,
      listed.length,
      listed.map(({ id }) => id),
      ...numbers,
    );
    if (viaMarker) this.line('marker', queue.id, event.id, 0);
    this.line('flush', queue.id);
    if (queue.inOrder || name === 'barrier') queue.last = event;
    queue.all.push(event);
    this.#events.push(event);
    for (const resource of resources) resource.last = event;
    if (blocks) this.#learn(event);
    else if (this.holds !== 'never' && this.oneIn(6)) this.make('callBack', event.id);
    return event;
  }

  /** Learns, in one of the ways that there are, that the last command to use the resource has ended. */
  settle({ last }: Resource): void {
    if (!last || last.done) return;
    const way = this.pick(['wait', 'poll', 'marker', ...(this.holds === 'never' ? [] : ['callBack'])]);
    const event = way === 'marker' ? this.command('marker', [{ last }], []) : last;
    const flag = way === 'callBack' ? this.make(way, event.id) : 0;
    this.#letGo(event);
    if (flag) this.line('awaitCall', flag);
    else this.line(way === 'marker' ? 'wait' : way, event.id);
    this.#learn(event);
  }

  setUserEvents(chosen: () => boolean): void {
    for (const event of this.#events) if (!event.queue && event !== this.#gate && chosen()) this.#letGo(event);
  }

  /** Waits for all work, so that none outlasts the process. */
  finish(): void {
    for (const { id, done } of this.#events) if (!done) this.line('wait', id);
  }

  /** Releases some of the events that no command will wait for. */
  releaseEvents(resources: readonly Resource[]): void {
    const kept = new Set(resources.map(({ last }) => last));
    this.#events = this.#events.filter((event) => {
      const isFollowed = event.done || this.#events.some(({ after }) => after.includes(event));
      if (kept.has(event) || !isFollowed || !(event.done || event.queue) || this.oneIn(4)) return true;
      this.line('releaseEvent', event.id);
      return false;
    });
  }

  #unfinished(event: Event, perhaps = false): Set<Event> {
    const found = new Set(event.done ? [] : [event]);
    for (const { after, heldBy = [] } of found) {
      for (const earlier of perhaps ? [...after, ...heldBy] : after) if (!earlier.done) found.add(earlier);
    }
    return found;
  }

  #letGo(event: Event): void {
    for (const each of this.#unfinished(event, true)) {
      if (each.queue) continue;
      this.line('set', each.id);
      each.done = true;
    }
  }

  #learn(event: Event): void {
    for (const each of this.#unfinished(event)) each.done = true;
  }
}
