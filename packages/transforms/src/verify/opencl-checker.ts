import type { Call } from '@pvrcbn/format';
import { forEachInput } from '../core/handles.js';
import { failed } from '../model/opencl/failed.js';
import type { OpenClModel } from '../model/opencl/opencl-model.js';
import { isInOrder } from '../model/opencl/queue-properties.js';
import type { Checker, Complain } from './checker.js';
import type { HandleChecker } from './handle-checker.js';

const UNMADE = /^cl_(platform|device)_id$/;
/** Callbacks and unfinished work may name an object after the program has released it. */
const MAY_BE_LATE = /^carbon|^clGet/;

export class OpenClChecker implements Checker {
  readonly #inOrder = new Set<number>();
  /** User events that have no status yet, less those that have been reported. */
  readonly #unset = new Set<number>();
  /** From events, transfers and queues to the user events that hold them up. */
  readonly #heldBy = new Map<number, readonly number[]>();

  constructor(
    private readonly model: OpenClModel,
    private readonly handles: HandleChecker,
    private readonly complain: Complain,
  ) {}

  check(call: Call): void {
    if (failed(call)) return;
    const { objects, references } = this.model;
    forEachInput(call, (id, type) => {
      const excused = objects.wasDestroyed(id) && (MAY_BE_LATE.test(call.name) || references.reachable(id));
      if (!excused && !UNMADE.test(type)) this.handles.use(id, type, call);
    });
    this.model.observe(call);
    this.#checkWaits(call);
  }

  #checkWaits(call: Call): void {
    const { name, args, result } = call;
    const queue = args.command_queue as number;
    if (name.startsWith('clCreateCommandQueue') && isInOrder(args.properties as bigint))
      this.#inOrder.add(result as number);
    if (name === 'clCreateUserEvent') {
      this.#unset.add(result as number);
      this.#heldBy.set(result as number, [result as number]);
    }
    if (name === 'clSetUserEventStatus') this.#unset.delete(args.event as number);
    if (!this.#unset.size) {
      this.#heldBy.clear();
      return;
    }
    const holding = (ids: readonly number[]): number[] =>
      [...new Set(ids.flatMap((id) => this.#heldBy.get(id) ?? []))].filter((event) => this.#unset.has(event));
    const awaited = [...((args.event_wait_list ?? args.event_list ?? []) as number[])];
    if (name === 'clFinish' || (name.startsWith('clEnqueue') && this.#inOrder.has(queue))) awaited.push(queue);
    if (name === 'carbonAwaitEvent') awaited.push(args.event as number);
    if (name === 'carbonFinishTransfer') awaited.push(args.transfer as number);
    const held = holding(awaited);
    if (name.startsWith('clEnqueue') && held.length) {
      this.#heldBy.set(queue, [...new Set([...held, ...holding([queue])])]);
      for (const id of [args.event, args.pending]) if (id) this.#heldBy.set(id as number, held);
    }
    // A replay waits for a transfer in its own call, unless that names a later one which finishes it.
    const blocks = args.pending === 0;
    if (name.startsWith('clEnqueue') && !blocks) return;
    for (const event of held) {
      this.complain('wait', call, `it waits for user event ${event}, which nothing sets in time`);
      this.#unset.delete(event);
    }
  }
}
