import type { Call } from '@pvrcbn/format';
import type { OpenClCall } from '@pvrcbn/native-capture/opencl';
import { forEachInput, forEachOutput } from '../../core/handles.js';
import { failed } from './failed.js';

export interface Counted {
  readonly type: string;
  /** The program's own references. */
  count: number;
  /** What it was made from. Each lives at least as long. */
  readonly parents: readonly number[];
}

const COUNTED = /^cl_(context|command_queue|mem|sampler|program|kernel|event|svm)$/;

/** The SVM allocations that a call frees. */
export function freedSvm(call: OpenClCall): number[] {
  const enqueued = call.name === 'clEnqueueSVMFree' && !call.args.by_callback ? call.args.svm_pointers : null;
  const pointers = call.name === 'clSVMFree' ? [call.args.svm_pointer] : (enqueued ?? []);
  return pointers.flatMap(({ allocation, offset }) => (allocation && !offset ? allocation : []));
}

/** Follows the objects to which the program holds a reference. */
export class References {
  readonly held = new Map<number, Counted>();

  /** Returns the object whose last reference the call gives up. */
  observe(call: Call): number | undefined {
    if (failed(call)) return undefined;
    for (const id of freedSvm(call as OpenClCall)) this.held.delete(id);
    const inputs: number[] = [];
    const change = call.name.startsWith('clRetain') ? 1 : call.name.startsWith('clRelease') ? -1 : 0;
    forEachInput(call, (id, type) => {
      if (type === 'cl_event' && !change) return;
      inputs.push(id, ...(this.held.get(id)?.parents ?? []));
      if (change > 0 && COUNTED.test(type) && !this.held.has(id)) this.held.set(id, { type, count: 0, parents: [] });
    });
    forEachOutput(call, (id, type) => {
      if (COUNTED.test(type)) this.held.set(id, { type, count: 1, parents: [...new Set(inputs)] });
    });
    const object = this.held.get(inputs[0]);
    if (!object || !change) return undefined;
    object.count += change;
    return object.count === 0 && this.held.delete(inputs[0]) ? inputs[0] : undefined;
  }

  /** Whether the program can still reach the object, if only by asking one that was made from it. */
  reachable(id: number): boolean {
    return this.held.has(id) || [...this.held.values()].some(({ parents }) => parents.includes(id));
  }
}
