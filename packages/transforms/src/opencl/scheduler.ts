import type { Call, Data } from '@pvrcbn/format';
import { CL, type OpenClCall } from '@pvrcbn/native-capture/opencl';
import type { Cut } from '../state/cut.js';
import { forEachInput } from '../state/handles.js';
import type { StateTracker } from '../state/state-tracker.js';
import { MadeStep } from '../state/step.js';
import { runCommand } from './commands.js';
import { type Argument, ClObject, Event, find, Kernel, Queue } from './objects.js';

/** A command that a user event is holding up. */
interface Held {
  call: OpenClCall;
  readonly queue: Queue;
  readonly waits: readonly Event[];
  readonly event: Event | undefined;
  readonly kernel: Kernel | undefined;
  readonly given: ReadonlyMap<number, Argument>;
  /** They stay alive until it has run. */
  readonly objects: readonly ClObject[];
}

const isBarrier = ({ name }: Call): boolean => /Barrier|WaitForEvents/.test(name);

function waitsFor(
  earlier: Pick<Held, 'call' | 'queue'>,
  { call, queue, waits }: Pick<Held, 'call' | 'queue' | 'waits'>,
): boolean {
  const waitsForAll = /Marker|Barrier/.test(call.name) && waits.length === 0;
  return earlier.queue === queue && (queue.inOrder || isBarrier(earlier.call) || waitsForAll);
}

/**
 * Applies commands in an order in which the device could have run them. That is the order of the calls, except that
 * a command which waits for a user event is held until the program sets it.
 */
export class Scheduler {
  #held: Held[] = [];

  constructor(private readonly tracker: StateTracker) {}

  /** Whether a wait for this queue might never end. */
  holds(queue: Queue): boolean {
    return this.#held.some((held) => held.queue === queue);
  }

  holdsMapping(id: number): boolean {
    return this.#held.some(({ call }) => call.name.startsWith('clEnqueueMap') && call.result === id);
  }

  enqueue(call: OpenClCall): Promise<void> | undefined {
    const { tracker } = this;
    const { args } = call;
    const queue = 'command_queue' in args ? find(tracker, Queue, args.command_queue) : undefined;
    if (!queue) return;
    tracker.useHandles(call);
    const list = 'event_wait_list' in args ? args.event_wait_list : 'event_list' in args ? args.event_list : null;
    const waits = (list ?? []).flatMap((id) => find(tracker, Event, id) ?? []);
    const event =
      'event' in args && args.event ? tracker.create(new Event(tracker, args.event, queue.context)) : undefined;
    const command = { call, queue, waits, event };
    if (!this.#isHeld(command, this.#held)) return this.#run(command);

    const kernel = 'kernel' in args ? find(tracker, Kernel, args.kernel) : undefined;
    const given = new Map(kernel?.arguments);
    const named = [event, ...[...given.values()].map(({ object }) => object)];
    forEachInput(call, (id) => named.push(tracker.objects.get(id)));
    for (const { step } of given.values()) tracker.use(step);
    const objects = named.filter((object) => object instanceof ClObject).map((object) => object.hold());
    this.#held.push({ ...command, call: call.at() as OpenClCall, kernel, given, objects });
  }

  /** Runs what no unset event holds up any more. */
  async release(): Promise<void> {
    const still: Held[] = [];
    for (const held of this.#held) {
      if (this.#isHeld(held, still)) {
        still.push(held);
        continue;
      }
      await this.#run(held);
      for (const object of held.objects) object.letGo();
    }
    this.#held = still;
  }

  /** The program has changed the source of a write that has not run yet. */
  refill(transfer: number, data: Data | null): void {
    const held = this.#held.find(({ call }) => 'pending' in call.args && call.args.pending === transfer);
    if (held && data) held.call = (held.call as Call).with({ ptr: data }) as OpenClCall;
  }

  /** Enqueues again all that is held, once the set-up has made the user events. */
  cut(cut: Cut): void {
    for (const { call, kernel, given, objects } of this.#held) {
      const current = kernel?.arguments ?? given;
      const changed = [...given].filter(([index, { call }]) => current.get(index)?.call !== call);
      const before = changed.map(([, argument]) => argument);
      const after = changed
        .flatMap(([index]) => current.get(index) ?? [])
        .filter(({ object }) => object?.alive !== false);
      const set = ({ call }: Argument): Call => call.at({ number: null });
      const step = new MadeStep(this.tracker, () => [...before.map(set), call, ...after.map(set)]);
      for (const needed of [...objects, ...[...given.values(), ...after].map((argument) => argument.step)])
        step.need(needed);
      cut.keep(step, 'a user event holds it up');
    }
  }

  #isHeld(command: Pick<Held, 'call' | 'queue' | 'waits'>, earlier: readonly Held[]): boolean {
    return command.waits.some(({ status }) => status === undefined) || earlier.some((held) => waitsFor(held, command));
  }

  #run({
    call,
    queue,
    waits,
    event,
    given,
  }: Pick<Held, 'call' | 'queue' | 'waits' | 'event'> & Partial<Held>): Promise<void> | undefined {
    const failed = waits.some(({ status = 0 }) => status < 0);
    if (event) event.status = failed ? CL.CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST : CL.CL_COMPLETE;
    return failed ? undefined : runCommand(this.tracker, call, queue, given);
  }
}
