import type { Call, Data } from '@pvrcbn/format';
import { CL, type OpenClCall, opencl } from '@pvrcbn/native-capture/opencl';
import { forEachInput } from '../../core/handles.js';
import { accessesOf, isLateWrite, mappingOf } from '../../model/opencl/accesses.js';
import type { Cut } from '../cut.js';
import { InexactStep } from '../inexact-step.js';
import type { StateTracker } from '../state-tracker.js';
import { MadeStep, type Step } from '../step.js';
import { launchAccesses, runCommand } from './commands.js';
import { Memory } from './memory.js';
import { type Argument, ClObject, canBeSet, Event, find, Kernel, Queue } from './objects.js';

/** A command that a user event is holding up, or a write whose bytes have yet to come. */
interface Held {
  call: OpenClCall;
  late: boolean;
  readonly queue: Queue;
  /** Its place among the queue's commands, unless it is one that can have no event. */
  readonly position: number | undefined;
  readonly waits: readonly Event[];
  readonly event: Event | undefined;
  readonly kernel: Kernel | undefined;
  readonly given: ReadonlyMap<number, Argument>;
  /** They stay alive until it has run. */
  readonly objects: readonly ClObject[];
}

const BEHIND_FAILURE =
  'commands followed one that a user event made fail, and only the driver knows whether they ran. A bake reads the result';

const hasFailed = (waits: readonly Event[]): boolean => waits.some(({ status = 0 }) => status < 0);

const isBarrier = ({ name }: Call): boolean => /Barrier|WaitForEvents/.test(name);

function waitsFor(
  earlier: Pick<Held, 'call' | 'queue'>,
  { call, queue, waits }: Pick<Held, 'call' | 'queue' | 'waits'>,
): boolean {
  const ignoresList = call.name.includes('Marker') && queue.context?.onPocl;
  const waitsForAll = /Marker|Barrier/.test(call.name) && (waits.length === 0 || Boolean(ignoresList));
  return earlier.queue === queue && (queue.inOrder || isBarrier(earlier.call) || waitsForAll);
}

/**
 * Applies commands in an order in which the device could have run them. That is the order of the calls, except that
 * a command which waits for a user event is held until the program sets it.
 */
export class Scheduler {
  #held: Held[] = [];
  /** What a set-up that repeats work may get wrong. */
  readonly doubts: InexactStep[] = [];

  constructor(private readonly tracker: StateTracker) {}

  /** Whether a wait for this queue might never end. */
  holds(queue: Queue): boolean {
    return this.#held.some((held) => held.queue === queue);
  }

  holdsMapping(id: number): boolean {
    return this.#held.some(({ call }) => mappingOf(call) === id);
  }

  /** Whether a held command will free this SVM allocation once it is let go. */
  holdsFreeOf(id: number): boolean {
    return this.#held.some(
      ({ call }) =>
        call.name === 'clEnqueueSVMFree' &&
        !call.args.by_callback &&
        call.args.svm_pointers?.some((each) => each.allocation === id),
    );
  }

  /** Makes a running program wait for every command that is not held. */
  awaitOthers(): Call {
    const held = this.#held.filter(({ position }) => position !== undefined);
    return opencl.create('carbonAwaitCommands', {
      num_held: held.length,
      held_queues: held.map(({ queue }) => queue.id),
      held_positions: held.map(({ position = 0 }) => position),
    });
  }

  /** Lets the writes go whose bytes never came. */
  closing(): Call[] {
    return this.#held.flatMap(({ call, late }) =>
      late && 'pending' in call.args ? opencl.create('carbonRefillTransfer', { transfer: call.args.pending }) : [],
    );
  }

  /** A blocking call that fails with its wait list has still put a command in the queue. */
  noteFailure({ args, result }: OpenClCall): void {
    const error = 'errcode_ret' in args ? args.errcode_ret : result;
    if (error !== CL.CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST || !('command_queue' in args)) return;
    const queue = find(this.tracker, Queue, args.command_queue);
    if (queue) queue.commands++;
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
    const position = 'event' in args ? queue.commands++ : undefined;
    const command = { call, queue, waits, event, position, late: isLateWrite(call) };
    if (!this.#isHeld(command, this.#held)) return this.#run(command);

    const kernel = 'kernel' in args ? find(tracker, Kernel, args.kernel) : undefined;
    const given = new Map(kernel?.arguments);
    const named = [event, ...[...given.values()].flatMap(({ objects }) => objects)];
    forEachInput(call, (id) => named.push(tracker.objects.get(id)));
    for (const { step } of given.values()) tracker.use(step);
    const objects = named.filter((object) => object instanceof ClObject).map((object) => object.hold());
    const held = { ...command, call: call.at() as OpenClCall, kernel, given, objects };
    this.#held.push(held);
    if (tracker.watched) for (const step of this.#inputsOf(held)) tracker.use(step);
  }

  /** Runs what no unset event holds up any more. */
  async release(): Promise<void> {
    const still: Held[] = [];
    const failing = new Set<Queue>();
    for (const held of this.#held) {
      if (this.#isHeld(held, still)) {
        still.push(held);
        continue;
      }
      if (hasFailed(held.waits)) failing.add(held.queue);
      else if (held.queue.inOrder && failing.delete(held.queue))
        this.doubts.push(new InexactStep(this.tracker, held.queue, BEHIND_FAILURE));
      await this.#run(held);
      for (const object of held.objects) object.letGo();
    }
    this.#held = still;
  }

  /** The program has changed the source of a write that has not run yet. */
  refill(transfer: number, data: Data | null): Promise<void> | undefined {
    const held = this.#held.find(({ call }) => 'pending' in call.args && call.args.pending === transfer);
    if (held && data) held.call = (held.call as Call).with({ ptr: data }) as OpenClCall;
    if (!held?.late) return;
    held.late = false;
    return this.release();
  }

  /** The end of a cut lets held commands run, and a kernel that follows pointers must not find zeros then. */
  keepInputs(cut: Cut): void {
    for (const held of this.#held) for (const step of this.#inputsOf(held)) cut.keep(step, 'a held command reads it');
  }

  /** Enqueues again all that is held, once the set-up has made the user events. */
  cut(cut: Cut): void {
    for (const { call, kernel, given, objects } of this.#held) {
      const current = kernel?.arguments ?? given;
      const changed = [...given].filter(([index, { call }]) => current.get(index)?.call !== call);
      const before = changed.map(([, argument]) => argument);
      const after = changed.flatMap(([index]) => current.get(index) ?? []).filter(canBeSet);
      const set = ({ call }: Argument): Call => call.at({ number: null });
      const step = new MadeStep(this.tracker, () => [...before.map(set), call, ...after.map(set)]);
      for (const needed of [
        ...objects,
        ...[...given.values(), ...[...current.values()].filter(canBeSet)].map((argument) => argument.step),
      ])
        step.need(needed);
      cut.keep(step, 'a user event holds it up');
    }
  }

  #inputsOf({ call, kernel, given, queue }: Held): Step[] {
    const { tracker } = this;
    const accesses = kernel
      ? launchAccesses(tracker, kernel, given.values(), queue)
      : accessesOf(call, (image) => find(tracker, Memory, image)?.texelSize ?? 0);
    return accesses.flatMap(({ kind, memory, region }) => {
      const found = find(tracker, Memory, memory);
      return found ? [found, ...(kind === 'write' ? [] : found.read(region))] : [];
    });
  }

  #isHeld(command: Pick<Held, 'call' | 'queue' | 'waits' | 'late'>, earlier: readonly Held[]): boolean {
    return (
      command.late ||
      command.waits.some(({ status }) => status === undefined) ||
      earlier.some((held) => waitsFor(held, command))
    );
  }

  #run({
    call,
    queue,
    waits,
    event,
    given,
  }: Pick<Held, 'call' | 'queue' | 'waits' | 'event'> & Partial<Held>): Promise<void> | undefined {
    const failed = hasFailed(waits);
    if (event) event.status = failed ? CL.CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST : CL.CL_COMPLETE;
    return failed ? undefined : runCommand(this.tracker, call, queue, given);
  }
}
