import { type Call, type CallStream, type Trace, TraceError } from '@pvrcbn/format';
import { type FrameSpec, parseFrameSpec } from '@pvrcbn/framespec';
import { describeCall } from '../core/address.js';
import type { ExecutedCall, Work } from './api-model.js';
import type { LiveObjects } from './live-objects.js';
import { TraceModel } from './trace-model.js';
import type { Action, CallWithState, LiveObject, ResourceUse, TraceState } from './trace-state.js';

export interface FollowStateOptions {
  /** Yield only the calls that execute in these frames, and none of the set-up. Earlier frames are still followed. */
  readonly frames?: string | number | FrameSpec;
  readonly signal?: AbortSignal;
}

/** Names the call whose arguments the model could not use. Only a damaged or edited trace has one. */
export function malformed(call: Call, error: unknown): unknown {
  if (!(error instanceof TypeError)) return error;
  return new TraceError(`${describeCall(call)} lacks an argument that the API requires (${error.message})`);
}

/** Works nothing out until it is asked. */
class StateOfCall implements TraceState {
  readonly #executed: ExecutedCall;
  readonly #objects: LiveObjects;
  #resources?: readonly ResourceUse[];
  #expired = false;

  constructor(executed: ExecutedCall, objects: LiveObjects) {
    this.#executed = executed;
    this.#objects = objects;
  }

  static expire(state: StateOfCall): void {
    state.#expired = true;
  }

  get action(): Action | undefined {
    return this.#ask((work) => work.action);
  }
  get pipeline(): number | undefined {
    return this.#ask((work) => work.pipeline?.()) || undefined;
  }
  get shaders(): readonly number[] {
    return this.#ask((work) => work.shaders?.()) ?? [];
  }
  get resources(): readonly ResourceUse[] {
    this.#resources ??= this.#ask((work) => work.resources()) ?? [];
    return this.#resources;
  }
  get labels(): readonly string[] {
    this.#checkCurrent();
    return [...this.#executed.labels];
  }
  object(id: number): LiveObject | undefined {
    this.#checkCurrent();
    return this.#objects.get(id);
  }
  objects(): Iterable<LiveObject> {
    this.#checkCurrent();
    return [...this.#objects.values()];
  }

  #checkCurrent(): void {
    if (this.#expired) throw new Error('a state holds only until the next call: read what you need inside the loop');
  }

  #ask<T>(question: (work: Work) => T): T | undefined {
    this.#checkCurrent();
    try {
      const work = this.#executed.work();
      return work && question(work);
    } catch (error) {
      throw malformed(this.#executed.call, error);
    }
  }
}

/**
 * Follows calls in `model`, and yields what those that are `wanted` execute, before it takes effect. A submit that is not
 * wanted is never opened, which makes it cheap to pass.
 */
export async function* executedCalls(
  calls: CallStream,
  model: TraceModel,
  wanted: (call: Call) => boolean | 'stop',
  signal?: AbortSignal,
): AsyncGenerator<ExecutedCall> {
  for await (const batch of calls.batches()) {
    signal?.throwIfAborted();
    for (const call of batch) {
      const verdict = wanted(call);
      if (verdict === 'stop') return;
      const api = model.of(call);
      try {
        if (verdict) for (const executed of api.execute(call)) yield executed;
        api.observe(call);
        const reading = api.readShaders?.(call);
        if (reading) await reading;
      } catch (error) {
        throw malformed(call, error);
      }
    }
  }
}

/**
 * Yields each call with the state that it sees. A Vulkan command comes after the submit that runs it, once for each
 * time that it runs, and not where it was recorded.
 *
 * @example
 * for await (const { call, address, state } of followState(trace)) {
 *   if (state.action === 'draw') console.log(address, call.name, state.pipeline);
 * }
 */
export function followState(
  source: Trace | CallStream,
  { frames, signal }: FollowStateOptions = {},
): AsyncIterable<CallWithState> {
  const spec = frames === undefined || typeof frames === 'object' ? frames : parseFrameSpec(String(frames));
  const wanted = (call: Call): boolean => !spec || (!call.setup && spec.has(call.frame));
  return {
    async *[Symbol.asyncIterator]() {
      const model = new TraceModel();
      for await (const executed of executedCalls('info' in source ? source.calls() : source, model, wanted, signal)) {
        const state = new StateOfCall(executed, model.objects);
        const { call, address } = executed;
        yield { call, address: address[0] < 0 ? null : address.join('.'), state };
        StateOfCall.expire(state);
      }
    },
  };
}
