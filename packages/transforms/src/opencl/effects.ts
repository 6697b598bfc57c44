import type { Call } from '@pvrcbn/format';
import { firstHandle } from '@pvrcbn/format/internal/calls';
import { internalFacts } from '@pvrcbn/native-capture/internal/opencl-facts';
import { CL, type OpenClCall, opencl } from '@pvrcbn/native-capture/opencl';
import type { ApiEffects, ApiState, Execute } from '../state/api-effects.js';
import type { Cut } from '../state/cut.js';
import { forEachInput, forEachOutput } from '../state/handles.js';
import type { StateTracker } from '../state/state-tracker.js';
import { MadeStep } from '../state/step.js';
import type { TrackedObject } from '../state/tracked-object.js';
import { bake } from './bake.js';
import { buildsOf, create, stepOf } from './creations.js';
import { failed } from './failed.js';
import { hasKnownEffects } from './known-effects.js';
import { Mapping, writeHostMemory } from './mappings.js';
import { Buffer } from './memory.js';
import { ClObject, Event, find, Kernel, Program, Queue } from './objects.js';
import { Scheduler } from './scheduler.js';
import { SetupQueues } from './setup-queues.js';

/** They need their objects, and leave nothing that a set-up must repeat. */
const WITHOUT_STATE = new Set([
  ...internalFacts.passive,
  ...'clFlush clFinish clWaitForEvents carbonAwaitEvent carbonFetchContents carbonFetchEventTimes'.split(' '),
]);

const setEvent = (event: number, execution_status: number): Call =>
  opencl.create('clSetUserEventStatus', { event, execution_status });

class OpenClState implements ApiState {
  readonly #scheduler: Scheduler;

  constructor(private readonly tracker: StateTracker) {
    this.#scheduler = new Scheduler(tracker);
  }

  apply(given: Call): Promise<void> | undefined {
    const { tracker } = this;
    const call = given as OpenClCall;
    // Platforms, devices and transfers have ids though most are not tracked.
    const note = (id: number): void => {
      tracker.lastId = Math.max(tracker.lastId, id);
    };
    forEachOutput(call, note);
    if (WITHOUT_STATE.has(call.name) || failed(given)) {
      forEachInput(call, note);
      return void tracker.useHandles(call);
    }
    if (!hasKnownEffects(call.name)) return void tracker.keepUnknown(call);
    if (call.name.startsWith('clRelease')) return void find(tracker, ClObject, firstHandle(call))?.count(-1);
    if (/^(clCreate|clClone|clLink|carbonDescribe)/.test(call.name)) return create(tracker, call);
    if (call.name.startsWith('clEnqueue')) return this.#enqueue(call);
    tracker.useHandles(call);
    return this.#change(call);
  }

  async cut(cut: Cut, execute?: Execute): Promise<void> {
    const { tracker } = this;
    const objects = this.#objects();
    const restore = (object: ClObject, make: ConstructorParameters<typeof MadeStep>[1]): void =>
      cut.restore(object, new MadeStep(tracker, make));
    if (execute) await bake(tracker, cut, execute, this.#finishQueues());
    for (const object of objects) {
      if (object instanceof Buffer) object.contents.cut(cut);
      else if (cut.keepsAll) for (const step of object.state()) cut.keep(step);
    }
    cut.keep(new MadeStep(tracker, (setup) => setup.local(SetupQueues).close()));
    for (const object of objects) {
      if (object instanceof Mapping && !this.#scheduler.holdsMapping(object.id)) restore(object, () => [object.map()]);
      if (!(object instanceof Event) || (object.status === undefined && !object.isUserEvent)) continue;
      // A finished command's event becomes a user event, which needs no queue.
      const { id, status, context } = object;
      const creation = opencl.create('clCreateUserEvent', { context: context?.id, errcode_ret: 0 }, { result: id });
      restore(object, () => [creation, ...(status === undefined ? [] : [setEvent(id, status)])]);
      if (status === undefined) cut.keep(object, 'it is unset');
    }
    this.#scheduler.cut(cut);
    for (const object of objects) {
      const more = object.references - 1;
      if (more > 0) restore(object, () => object.calls('Retain', more));
      if (more >= 0) continue;
      // It may lose its last reference only if something in the set-up keeps it alive.
      const children = objects.filter(({ parents }) => parents.includes(object));
      restore(object, (setup) => (children.some(setup.has) ? object.calls('Release', 1) : []));
    }
  }

  closing(): Call[] {
    const unset = this.#objects().filter(
      (object) => object instanceof Event && object.isUserEvent && object.status === undefined,
    );
    return unset.map(({ id }) => setEvent(id, CL.CL_COMPLETE));
  }

  teardown(objects: readonly TrackedObject[]): Call[] {
    const queues = this.#objects().filter((object) => object instanceof Queue);
    return [
      ...objects.flatMap((object) => (object instanceof Mapping ? object.unmap() : [])),
      ...queues.map(({ id }) => opencl.create('clFinish', { command_queue: id })),
      ...objects.flatMap((object) => (object instanceof ClObject ? object.calls('Release', object.references) : [])),
    ];
  }

  #objects(): ClObject[] {
    return [...this.tracker.objects.values()].filter((object) => object instanceof ClObject);
  }

  #finishQueues(): Call[] {
    const queues = this.#objects().filter((object) => object instanceof Queue && object.references > 0);
    return (queues as Queue[]).map((queue) =>
      this.#scheduler.holds(queue)
        ? opencl.create('clFlush', { command_queue: queue.id })
        : opencl.create('clFinish', { command_queue: queue.id }),
    );
  }

  #enqueue(call: OpenClCall): Promise<void> | undefined {
    const { tracker } = this;
    const pending = this.#scheduler.enqueue(call);
    if (call.name === 'clEnqueueUnmapMemObject') find(tracker, Mapping, call.args.mapped_ptr)?.count(-1);
    if (call.name === 'clEnqueueMapBuffer' || call.name === 'clEnqueueMapImage') {
      const queue = find(tracker, Queue, call.args.command_queue);
      if (queue) tracker.create(new Mapping(tracker, call, queue));
    }
    return pending;
  }

  #change(call: OpenClCall): Promise<void> | undefined {
    const { tracker } = this;
    switch (call.name) {
      case 'clSetKernelArg': {
        const { memory, input, sampler, queue } = call.args.arg_value;
        const step = stepOf(tracker, call);
        const object = tracker.objects.get(memory ?? input ?? sampler ?? queue ?? 0);
        find(tracker, Kernel, call.args.kernel)?.arguments.set(call.args.arg_index, {
          call: step.call as Call,
          step,
          object,
          onlyRead: input !== undefined,
        });
        return;
      }
      case 'clBuildProgram':
      case 'clCompileProgram':
      case 'clSetProgramSpecializationConstant': {
        const program = find(tracker, Program, call.args.program);
        if (!program) return;
        program.built = stepOf(tracker, call, buildsOf(tracker, [program.id]));
        if (call.name === 'clBuildProgram') program.variables = call.args.global_variable_size ? {} : undefined;
        return;
      }
      case 'clSetUserEventStatus': {
        const event = find(tracker, Event, call.args.event);
        if (event) event.status = call.args.execution_status;
        return this.#scheduler.release();
      }
      case 'carbonWriteMapping':
        return find(tracker, Mapping, call.args.mapping)?.applyWrite(call);
      case 'carbonWriteHostMemory':
        return writeHostMemory(tracker, call);
      case 'carbonRefillTransfer':
        return void this.#scheduler.refill(call.args.transfer, call.args.data);
      case 'carbonFinishTransfer':
        return;
      // A callback that is due counts as a reference.
      case 'carbonEventCallback':
        return void find(tracker, Event, call.args.event)?.count(-1);
      default:
        if (/^clRetain|^clSetEventCallback$/.test(call.name)) find(tracker, ClObject, firstHandle(call))?.count(1);
        else tracker.keepUnknown(call);
    }
  }
}

export const effects: ApiEffects = {
  createState: (tracker) => new OpenClState(tracker),
  withoutMissing(call, missing) {
    const endsSomething =
      /^clRelease|^carbon(Finish|Refill)Transfer$/.test(call.name) && call.name !== 'clReleaseDevice';
    return endsSomething && missing(firstHandle(call)) ? undefined : call;
  },
};
