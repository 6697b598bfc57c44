import type { Call } from '@pvrcbn/format';
import { firstHandle } from '@pvrcbn/format/internal/calls';
import { internalFacts } from '@pvrcbn/native-capture/internal/opencl-facts';
import { CL, type OpenClCall, opencl } from '@pvrcbn/native-capture/opencl';
import { forEachInput, forEachOutput } from '../../core/handles.js';
import { type MapCall, mappingOf } from '../../model/opencl/accesses.js';
import { failed } from '../../model/opencl/failed.js';
import type { ApiEffects, ApiState, Execute } from '../api-effects.js';
import type { Cut } from '../cut.js';
import type { StateTracker } from '../state-tracker.js';
import { MadeStep } from '../step.js';
import type { TrackedObject } from '../tracked-object.js';
import { bake } from './bake.js';
import { castsPointers } from './casts-pointers.js';
import { freeSvm } from './commands.js';
import { anyCastsPointers, buildsOf, create, stepOf } from './creations.js';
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
  'carbonFetchSVM',
  'carbonAwaitCommands',
]);

const setEvent = (event: number, execution_status: number): Call =>
  opencl.create('clSetUserEventStatus', { event, execution_status });

function releases(object: ClObject): Call[] {
  const callbacks = object instanceof Event ? object.callbacks : 0;
  const dropCallback = (): Call => opencl.create('carbonEventCallback', { event: object.id, status: CL.CL_QUEUED });
  return [
    ...Array.from({ length: callbacks }, dropCallback),
    ...object.calls('Release', object.references - callbacks),
  ];
}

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
      this.#scheduler.noteFailure(call);
      return void tracker.useHandles(call);
    }
    if (!hasKnownEffects(call.name)) return void tracker.keepUnknown(call);
    if (call.name.startsWith('clRelease')) return void find(tracker, ClObject, firstHandle(call))?.count(-1);
    if (/^(clCreate|clClone|clLink|clSVMAlloc|carbonDescribe|carbonPlace)/.test(call.name))
      return create(tracker, call);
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
    else for (const doubt of this.#scheduler.doubts) cut.keep(doubt);
    for (const object of objects) {
      if (object instanceof Buffer) object.contents.cut(cut);
      else if (cut.keepsAll) for (const step of object.state()) cut.keep(step);
    }
    this.#scheduler.keepInputs(cut);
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
    return [...unset.map(({ id }) => setEvent(id, CL.CL_COMPLETE)), ...this.#scheduler.closing()];
  }

  teardown(objects: readonly TrackedObject[]): Call[] {
    const queues = this.#objects().filter((object) => object instanceof Queue);
    return [
      ...objects.flatMap((object) => (object instanceof Mapping ? object.unmap() : [])),
      ...queues.map(({ id }) => opencl.create('clFinish', { command_queue: id })),
      ...objects.flatMap((object) =>
        object instanceof ClObject && !this.#scheduler.holdsFreeOf(object.id) ? releases(object) : [],
      ),
    ];
  }

  #objects(): ClObject[] {
    return [...this.tracker.objects.values()].filter((object) => object instanceof ClObject);
  }

  #finishQueues(): Call[] {
    const queues = this.#objects().filter((object) => object instanceof Queue && object.references > 0);
    const finishes = (queues as Queue[]).map((queue) =>
      this.#scheduler.holds(queue)
        ? opencl.create('clFlush', { command_queue: queue.id })
        : opencl.create('clFinish', { command_queue: queue.id }),
    );
    return [...finishes, this.#scheduler.awaitOthers()];
  }

  #enqueue(call: OpenClCall): Promise<void> | undefined {
    const { tracker } = this;
    const pending = this.#scheduler.enqueue(call);
    if (call.name === 'clEnqueueUnmapMemObject') find(tracker, Mapping, call.args.mapped_ptr)?.count(-1);
    if (call.name === 'clEnqueueSVMUnmap') find(tracker, Mapping, call.args.svm_ptr)?.count(-1);
    if (mappingOf(call)) {
      const queue = find(tracker, Queue, (call as MapCall).args.command_queue);
      if (queue) tracker.create(new Mapping(tracker, call as MapCall, queue));
    }
    return pending;
  }

  #setArgument(
    call: OpenClCall<`clSetKernel${'Arg' | 'ArgSVMPointer' | 'ExecInfo'}`>,
    index: number,
    onlyRead = false,
  ): undefined {
    const { tracker } = this;
    const step = stepOf(tracker, call);
    const objects: TrackedObject[] = [];
    forEachInput(call, (id) => {
      const object = id === call.args.kernel ? undefined : tracker.objects.get(id);
      if (object) objects.push(object);
    });
    find(tracker, Kernel, call.args.kernel)?.arguments.set(index, { call: step.call as Call, step, objects, onlyRead });
  }

  #change(call: OpenClCall): Promise<void> | undefined {
    const { tracker } = this;
    switch (call.name) {
      case 'clSetKernelArg':
        return this.#setArgument(call, call.args.arg_index, call.args.arg_value.input !== undefined);
      case 'clSetKernelArgSVMPointer':
        return this.#setArgument(call, call.args.arg_index);
      case 'clSetKernelExecInfo':
        return this.#setArgument(call, -call.args.param_name);
      case 'clBuildProgram':
      case 'clCompileProgram':
      case 'carbonIncludeFiles':
      case 'clSetProgramSpecializationConstant': {
        const program = find(tracker, Program, call.args.program);
        if (!program) return;
        program.built = stepOf(tracker, call, buildsOf(tracker, [program.id]));
        if (call.name === 'carbonIncludeFiles') program.castsPointers ||= castsPointers(call.args.texts);
        if (call.name === 'clCompileProgram')
          program.castsPointers ||= anyCastsPointers(tracker, call.args.input_headers);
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
      case 'clSVMFree':
        return void freeSvm(tracker, call.args.svm_pointer);
      case 'carbonCheckSVM':
        if (tracker.watched)
          for (const step of find(tracker, Buffer, call.args.allocation)?.read({}) ?? []) tracker.use(step);
        return;
      case 'carbonWriteSVM':
      case 'carbonWriteHostMemory':
        return writeHostMemory(tracker, call);
      case 'carbonRefillTransfer':
        return this.#scheduler.refill(call.args.transfer, call.args.data);
      case 'carbonFinishTransfer':
        return;
      // A callback that is due counts as a reference.
      case 'clSetEventCallback':
      case 'carbonEventCallback': {
        const [event, change] = [find(tracker, Event, call.args.event), call.name === 'clSetEventCallback' ? 1 : -1];
        // A set-up restores a callback that is due as a plain reference.
        if (event) event.callbacks = Math.max(0, event.callbacks + change);
        return void event?.count(change);
      }
      default:
        if (call.name.startsWith('clRetain')) find(tracker, ClObject, firstHandle(call))?.count(1);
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
