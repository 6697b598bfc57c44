import type { Call } from '@pvrcbn/format';
import { opencl } from '@pvrcbn/native-capture/opencl';
import type { Setup } from '../setup.js';

interface QueueFacts {
  readonly id: number;
  readonly inOrder: boolean;
}

/** A set-up drops events and runs one command after another. This waits wherever a queue alone would not. */
export class SetupQueues {
  #busy: QueueFacts | undefined;
  /** By context. */
  readonly #own = new Map<number, QueueFacts>();

  constructor(private readonly setup: Setup) {}

  /** What must stand before a command for `queue`. */
  before(queue: QueueFacts): Call[] {
    const calls = this.#busy === queue && queue.inOrder ? [] : this.finish();
    this.#busy = queue;
    return calls;
  }

  finish(): Call[] {
    const calls = this.#busy ? [opencl.create('clFinish', { command_queue: this.#busy.id })] : [];
    this.#busy = undefined;
    return calls;
  }

  /** Makes commands on a queue of the set-up's own. */
  onOwnQueue(context: { readonly id: number; readonly device: number }, make: (queue: number) => Call[]): Call[] {
    const known = this.#own.get(context.id);
    const queue = known ?? { id: this.setup.freshId(), inOrder: true };
    this.#own.set(context.id, queue);
    const args = { context: context.id, device: context.device, errcode_ret: 0 };
    const creation = known ? [] : [opencl.create('clCreateCommandQueue', args, { result: queue.id })];
    return [...creation, ...this.before(queue), ...make(queue.id)];
  }

  close(): Call[] {
    const releases = [...this.#own.values()].map(({ id }) =>
      opencl.create('clReleaseCommandQueue', { command_queue: id }),
    );
    this.#own.clear();
    return [...this.finish(), ...releases];
  }
}
