/** The words in a buffer, and the pixels in a layer. A memory object holds twice as many. */
export const WORDS = 4096;

/** An object of the scripted program. Which members matter depends on its kind. */
export interface Thing {
  readonly id: number;
  /** The operation that made it. */
  readonly kind: string;
  alive: boolean;
  /** It is of no use once one of these is gone. */
  needs: Thing[];
  /** The number of the last submission that used it. */
  lastUse: number;
  /** The numbers that it was made with. */
  readonly made: number[];
  /** A layer's layout, once all that was submitted has run. */
  layout?: number;
  /** A set's bindings. A texture fills two places: its layer, then its sampler. */
  slots?: Thing[];
  /** Of a command buffer, an event, a query, a fence or a semaphore. */
  state?: string;
}

type Operand = Thing | number | boolean | undefined;

/** Turns a few random numbers into as many choices as a step needs. Zeros give the plainest ones. */
export class Dice {
  private next = 0;

  constructor(private readonly rolls: readonly number[]) {}

  below(limit: number): number {
    const turn = this.next++;
    return Math.floor(this.rolls[turn % this.rolls.length] / (1 + Math.floor(turn / this.rolls.length) * 7)) % limit;
  }

  oneIn(count: number): boolean {
    return this.below(count) === count - 1;
  }

  pick<T>(choices: readonly T[]): T | undefined {
    return choices[this.below(choices.length || 1)];
  }

  /** A first word and a count: as often as not, all that there is. */
  span(words: number): [first: number, count: number] {
    if (!this.oneIn(2)) return [0, words];
    const first = this.below(words);
    return [first, 1 + this.below(words - first)];
  }
}

export function usable(thing: Thing | undefined): thing is Thing {
  return thing?.alive === true && thing.state !== 'invalid' && [...thing.needs, ...(thing.slots ?? [])].every(usable);
}

/** The script so far, its objects, and the work that the host has not yet waited for. */
export class World {
  readonly lines: string[] = [];
  readonly things: Thing[] = [];
  dice = new Dice([0]);
  private submitted = 0;
  private completed = 0;
  /** Fences that are not yet waited for, and the submissions that signal the progress timeline. */
  private fences = new Map<number, Thing>();
  private marked: number[] = [];
  /** The host signals the gate, and the device signals progress. Both take submission numbers as values. */
  private readonly gate = this.make('timeline', [], 0);
  private readonly progress = this.make('timeline', [], 0);
  private shutGate = 0;

  emit(operation: string, ...operands: Operand[]): void {
    this.lines.push(
      [operation, ...operands.map((each) => (typeof each === 'object' ? each.id : Number(each ?? 0)))].join(' '),
    );
  }

  make(kind: string, needs: Thing[] = [], ...made: number[]): Thing {
    const thing = { id: this.things.length + 1, kind, alive: true, needs, lastUse: 0, made };
    this.things.push(thing);
    this.emit(kind, thing, ...needs, ...made);
    return thing;
  }

  all(kind: string, fits: (thing: Thing) => unknown = () => true): Thing[] {
    return this.things.filter((thing) => thing.kind === kind && usable(thing) && fits(thing));
  }

  any(kind: string, fits?: (thing: Thing) => unknown): Thing | undefined {
    return this.dice.pick(this.all(kind, fits));
  }

  /** Waits until the host may change the thing, and marks the command buffers that the change makes invalid. */
  release(thing: Thing): void {
    this.settle(thing);
    for (const user of this.things) if (user.kind === 'commands' && user.needs.includes(thing)) user.state = 'invalid';
  }

  destroy(thing: Thing): void {
    this.release(thing);
    thing.alive = false;
    this.emit('destroy', thing);
  }

  inFlight(thing: Thing): boolean {
    return thing.lastUse > this.completed;
  }

  /** Waits for the last submission that used the thing, by whatever means there is. */
  settle(thing: Thing): void {
    if (!this.inFlight(thing)) return;
    this.openGate();
    const fenced = [...this.fences.keys()].find((number) => number >= thing.lastUse);
    const marked = this.marked.find((number) => number >= thing.lastUse);
    if (fenced && !(marked && marked < fenced)) this.waitFence(fenced);
    else if (marked) this.emit('wait-timeline', this.progress, marked);
    else this.emit('wait-idle');
    this.completed = Math.max(this.completed, Math.min(fenced ?? this.submitted, marked ?? this.submitted));
  }

  /** Waits for a fence, which may be many frames old. */
  waitAnyFence(): void {
    const number = this.dice.pick([...this.fences.keys()]);
    if (!number) return;
    this.openGate();
    this.waitFence(number);
    this.completed = Math.max(this.completed, number);
  }

  /** Lets the submissions run that wait for the host. */
  openGate(): void {
    if (this.shutGate) this.emit('signal-timeline', this.gate, this.shutGate);
    this.shutGate = 0;
  }

  /** Submits with a random choice of a wait, a signal and a fence. */
  submit(commands: Thing): void {
    const number = ++this.submitted;
    const use = (thing: Thing) => {
      thing.lastUse = number;
      for (const part of [...thing.needs, ...(thing.slots ?? [])]) use(part);
    };
    use(commands);
    const claim = (kind: string, from: string | undefined, to: string | undefined) => {
      const thing = this.any(kind, ({ state }) => state === from) ?? (from ? undefined : this.make(kind));
      return thing && Object.assign(thing, { state: to, lastUse: number });
    };
    let wait: Operand[] = [0, 0];
    let signal: Operand[] = [0, 0];
    const [waitKind, signalKind] = [this.dice.below(5), this.dice.below(4)];
    // A binary semaphore may not be waited for while its signal is held up behind the gate.
    if (waitKind === 1 && !this.shutGate) wait = [claim('semaphore', 'signalled', 'spent'), 0];
    if (waitKind === 2 && this.marked.length > 0) wait = [this.progress, this.dice.pick(this.marked)];
    // The older validation layer objects to a signal that passes several waits.
    if (waitKind === 3 && !this.shutGate) {
      wait = [this.gate, number];
      this.shutGate = number;
    }
    if (signalKind === 1) signal = [claim('semaphore', undefined, 'signalled'), 0];
    if (signalKind === 2) signal = [this.progress, number];
    if (signalKind === 2) this.marked.push(number);
    const fence = this.dice.oneIn(3) ? claim('fence', undefined, 'submitted') : undefined;
    if (fence) this.fences.set(number, fence);
    this.emit('submit', commands, ...wait, ...signal, fence);
    for (const spent of this.all('semaphore', ({ state }) => state === 'spent')) spent.state = undefined;
  }

  private waitFence(number: number): void {
    const fence = this.fences.get(number) as Thing;
    this.emit('wait-fence', fence, this.dice.oneIn(3));
    this.fences.delete(number);
    fence.state = undefined;
  }
}
