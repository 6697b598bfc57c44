import type { Call } from '@pvrcbn/format';
import type { OpenClCall } from '@pvrcbn/native-capture/opencl';
import { forEachInput } from '../../core/handles.js';
import { type ApiModel, addressOf, type ExecutedCall } from '../api-model.js';
import { LiveObjects } from '../live-objects.js';
import { isLateWrite } from './accesses.js';
import { failed } from './failed.js';
import { Kernels } from './kernels.js';
import { freedSvm, References } from './references.js';
import { workOf } from './work.js';

/** The state of OpenCL. An object counts as alive while the program holds a reference to it. */
export class OpenClModel implements ApiModel {
  readonly references = new References();
  readonly kernels = new Kernels();
  /** From each sub-buffer, or buffer over SVM, to the object that holds its bytes. */
  readonly parents = new Map<number, number>();
  /** User events that have no status yet. */
  readonly unsetEvents = new Set<number>();
  /** Pending writes whose bytes have yet to come. */
  readonly lateWrites = new Set<number>();

  constructor(readonly objects = new LiveObjects()) {
    objects.onDestroy((id) => {
      this.kernels.forget(id);
      this.parents.delete(id);
      this.lateWrites.delete(id);
    });
  }

  observe(given: Call): void {
    if (failed(given)) return;
    const { objects } = this;
    const call = given as OpenClCall;
    // The program may find an object again through one that was made from it.
    if (call.name.startsWith('clRetain')) {
      forEachInput(call, (id, type) => {
        if (objects.wasDestroyed(id) && this.references.reachable(id)) objects.create(id, type, call.at());
      });
    }
    this.kernels.observe(call);
    for (const id of objects.createOutputs(call)) {
      const kernel = this.kernels.get(id);
      if (kernel) objects.rename(id, kernel.name);
    }
    const released = this.references.observe(call);
    if (released) objects.destroy(released, call);
    for (const id of freedSvm(call)) objects.destroy(id, call);
    if (isLateWrite(call)) this.lateWrites.add(given.args.pending as number);
    if (call.name === 'clEnqueueUnmapMemObject') objects.destroy(call.args.mapped_ptr, call);
    else if (call.name === 'carbonFinishTransfer') objects.destroy(call.args.transfer, call);
    else if (call.name === 'clEnqueueSVMUnmap' && call.args.svm_ptr) objects.destroy(call.args.svm_ptr, call);
    else if (call.name === 'carbonRefillTransfer') this.lateWrites.delete(call.args.transfer);
    else if (call.name === 'carbonPlaceInSVM') this.parents.set(call.args.memobj, call.args.svm_ptr.allocation);
    else if (call.name === 'clCreateSubBuffer')
      this.parents.set(call.result, this.parents.get(call.args.buffer) ?? call.args.buffer);
    else if (call.name === 'clCreateUserEvent') this.unsetEvents.add(call.result);
    else if (call.name === 'clSetUserEventStatus') this.unsetEvents.delete(call.args.event);
  }

  execute(call: Call): ExecutedCall[] {
    return [
      { call, address: addressOf(call), labels: [], work: () => (failed(call) ? undefined : workOf(this, call)) },
    ];
  }
}
