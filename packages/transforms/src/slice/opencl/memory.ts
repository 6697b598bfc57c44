import type { Call, Data } from '@pvrcbn/format';
import { CL, opencl } from '@pvrcbn/native-capture/opencl';
import type { Interval } from '../../core/interval-map.js';
import type { Region } from '../../model/opencl/accesses.js';
import { BoxContents } from '../box-contents.js';
import { ByteContents } from '../byte-contents.js';
import type { Creation } from '../creation.js';
import type { Setup } from '../setup.js';
import type { StateTracker } from '../state-tracker.js';
import type { Step } from '../step.js';
import { Written } from '../written.js';
import { ClObject, type Context } from './objects.js';
import { SetupQueues } from './setup-queues.js';

export abstract class Memory extends ClObject {
  /** In bytes, for an image. */
  texelSize = 0;
  readonly mappings = new Set<ClObject>();

  constructor(
    tracker: StateTracker,
    id: number,
    creation: Creation,
    readonly context: Context,
    readonly flags: bigint,
    type = 'cl_mem',
  ) {
    super(tracker, type, id, creation);
    this.holds(context);
  }

  /** Kernels may not write to it. */
  get onlyRead(): boolean {
    return Boolean(this.flags & CL.CL_MEM_READ_ONLY);
  }

  /** What a reader of the region needs. */
  abstract read(region: Region): Step[];
  /** `by` has written the region. Unless it replaced all of it, it must need what `read` gave. */
  abstract mark(region: Region, by: Step): void;

  /** Whether a write to the region is known to replace all that `mark` does. */
  covers(_region: Region): boolean {
    return true;
  }

  /** Calls that put bytes in through a buffer, since the host may have no access to this object. */
  protected staged(setup: Setup, bytes: Uint8Array, copy: (queue: number, staging: number) => Call): Call[] {
    const staging = setup.freshId();
    const args = {
      context: this.context.id,
      flags: CL.CL_MEM_COPY_HOST_PTR,
      size: bytes.length,
      host_ptr: bytes,
      errcode_ret: 0,
    };
    return setup
      .local(SetupQueues)
      .onOwnQueue(this.context, (queue) => [
        opencl.create('clCreateBuffer', args, { result: staging }),
        copy(queue, staging),
        opencl.create('clReleaseMemObject', { memobj: staging }),
      ]);
  }
}

/** A buffer with storage of its own. */
export class Buffer extends Memory {
  readonly contents: ByteContents = new ByteContents(this.tracker, this, (setup, offset, bytes) =>
    this.put(setup, offset, bytes),
  );

  read(region: Region): Step[] {
    return this.#intervals(region).flatMap(({ begin, end }) => this.contents.read(begin, end));
  }

  mark(region: Region, by: Step): void {
    const written = new Written(this.tracker, by, this, true);
    for (const { begin, end } of this.#intervals(region)) this.contents.deviceWrite(begin, end, written);
  }

  put(setup: Setup, offset: number, bytes: Uint8Array): Call[] {
    const size = bytes.length;
    if (this.flags & (CL.CL_MEM_HOST_NO_ACCESS | CL.CL_MEM_HOST_READ_ONLY)) {
      return this.staged(setup, bytes, (command_queue, src_buffer) =>
        opencl.create('clEnqueueCopyBuffer', {
          command_queue,
          src_buffer,
          dst_buffer: this.id,
          dst_offset: offset,
          size,
        }),
      );
    }
    return setup.local(SetupQueues).onOwnQueue(this.context, (command_queue) => [
      opencl.create('clEnqueueWriteBuffer', {
        command_queue,
        buffer: this.id,
        blocking_write: 1,
        offset,
        size,
        ptr: bytes,
      }),
    ]);
  }

  override die(order: number): void {
    super.die(order);
    this.contents.clear();
  }

  #intervals({ intervals }: Region): readonly Interval[] {
    return intervals ?? [{ begin: 0, end: this.contents.size }];
  }
}

/** An allocation of shared virtual memory. */
export class SvmAllocation extends Buffer {
  constructor(tracker: StateTracker, id: number, creation: Creation, context: Context, flags: bigint) {
    super(tracker, id, creation, context, flags, 'cl_svm');
    context.svm.add(id);
  }

  pointer(offset = 0): { allocation: number; offset: number } {
    return { allocation: this.id, offset };
  }

  override put(setup: Setup, offset: number, ptr: Uint8Array): Call[] {
    const copy = { blocking_copy: 1, dst_ptr: this.pointer(offset), src_ptr: { offset: 1 }, size: ptr.length, ptr };
    return setup
      .local(SetupQueues)
      .onOwnQueue(this.context, (command_queue) => [opencl.create('clEnqueueSVMMemcpy', { command_queue, ...copy })]);
  }

  override calls(verb: 'Retain' | 'Release', times: number): Call[] {
    if (verb === 'Retain' || times <= 0) return [];
    return [opencl.create('clSVMFree', { context: this.context.id, svm_pointer: this.pointer() })];
  }

  override die(order: number): void {
    super.die(order);
    this.context.svm.delete(this.id);
  }
}

/** An image with storage of its own or, with no `extent`, a pipe. */
export class Image extends Memory {
  readonly contents = new BoxContents();
  extent: readonly [number, number, number] | undefined;

  read({ box }: Region): Step[] {
    return this.contents.read(box);
  }

  mark({ box }: Region, by: Step): void {
    const written = new Written(this.tracker, by, this, Boolean(this.extent));
    this.contents.write(box ?? [0, 0, 0, ...(this.extent ?? [1, 1, 1])], written);
  }

  override state(): Step[] {
    return this.contents.read();
  }

  /** `bytes` are all of its texels, packed. */
  put(setup: Setup, bytes: Uint8Array): Call[] {
    const place = { dst_image: this.id, dst_origin: [0, 0, 0], region: this.extent };
    return this.staged(setup, bytes, (command_queue, src_buffer) =>
      opencl.create('clEnqueueCopyBufferToImage', { command_queue, src_buffer, ...place }),
    );
  }

  override die(order: number): void {
    super.die(order);
    this.contents.discard();
  }
}

/** A sub-buffer, a buffer over SVM, or an image that lies in a buffer or in another image. */
export class View extends Memory {
  /** Where a buffer lies in its parent. */
  window: Interval | undefined;

  constructor(
    tracker: StateTracker,
    id: number,
    creation: Creation,
    flags: bigint,
    readonly parent: Memory,
  ) {
    const access = CL.CL_MEM_READ_WRITE | CL.CL_MEM_READ_ONLY | CL.CL_MEM_WRITE_ONLY;
    super(tracker, id, creation, parent.context, flags & access ? flags : parent.flags);
    this.holds(parent);
  }

  read(region: Region): Step[] {
    return this.parent.read(this.inParent(region));
  }

  mark(region: Region, by: Step): void {
    this.parent.mark(this.inParent(region), by);
  }

  override covers(): boolean {
    return Boolean(this.window);
  }

  inParent({ intervals }: Region): Region {
    if (!this.window) return {};
    const shift = this.window.begin;
    return {
      intervals: intervals?.map(({ begin, end }) => ({ begin: begin + shift, end: end + shift })) ?? [this.window],
    };
  }
}

/** Folds bytes that the host has put in a buffer or a sub-buffer into its contents. */
export function hostWrite(memory: Memory, intervals: readonly Interval[], data: Data): Promise<void> | undefined {
  if (memory instanceof Buffer) return memory.contents.hostWrite(intervals, data);
  return memory instanceof View
    ? hostWrite(memory.parent, memory.inParent({ intervals }).intervals ?? [], data)
    : undefined;
}
