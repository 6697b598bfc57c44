import type { Call } from '@pvrcbn/format';
import { CL, type OpenClCall } from '@pvrcbn/native-capture/opencl';
import { forEachOutput } from '../../core/handles.js';
import { isInOrder } from '../../model/opencl/queue-properties.js';
import { Creation } from '../creation.js';
import type { StateTracker } from '../state-tracker.js';
import type { Step } from '../step.js';
import { castsPointers } from './casts-pointers.js';
import { extentOf, texelSize } from './image-shape.js';
import { Buffer, Image, Memory, SvmAllocation, View } from './memory.js';
import { ClObject, Context, Event, find, Kernel, Program, Queue } from './objects.js';

/** A step that repeats the call, and needs the objects that it is given. */
export function stepOf(tracker: StateTracker, call: Call, needs: readonly (Step | undefined)[] = []): Creation {
  const step = tracker.needHandles(new Creation(tracker, call), call);
  for (const needed of needs) step.need(needed);
  return tracker.run(step);
}

/** The builds of the programs, which a compiler or a linker takes in. */
export const buildsOf = (tracker: StateTracker, programs: readonly number[] | null): (Step | undefined)[] =>
  (programs ?? []).map((id) => find(tracker, Program, id)?.built);

export const anyCastsPointers = (tracker: StateTracker, programs: readonly number[] | null): boolean =>
  (programs ?? []).some((id) => find(tracker, Program, id)?.castsPointers);

/** A device leads back to its description, and a sub-device does so through its parent. */
function isPocl(step: Step | undefined): boolean {
  if (step?.call?.name === 'carbonDescribeClDevice') return step.call.args.platform === 'Portable Computing Language';
  return step?.needs.some(isPocl) ?? false;
}

function createBuffer(
  tracker: StateTracker,
  call: OpenClCall<'clCreateBuffer' | 'clCreateBufferWithProperties'>,
  context: Context,
): Promise<void> | undefined {
  const { flags, size, host_ptr } = call.args;
  // The first contents fold with later writes, so a set-up holds only those that are still needed.
  const empty = host_ptr ? call.with({ flags: flags & ~CL.CL_MEM_COPY_HOST_PTR, host_ptr: null }) : call;
  const { contents } = tracker.create(new Buffer(tracker, call.result, stepOf(tracker, empty), context, flags));
  contents.size = Number(size);
  return host_ptr ? contents.hostWrite([{ begin: 0, end: contents.size }], host_ptr) : undefined;
}

function createImage(
  tracker: StateTracker,
  call: OpenClCall<`clCreateImage${'' | '2D' | '3D' | 'WithProperties'}`>,
  context: Context,
): void {
  const { args, result } = call;
  const step = stepOf(tracker, call);
  const parent = 'image_desc' in args ? find(tracker, Memory, args.image_desc.mem_object) : undefined;
  const image = parent
    ? new View(tracker, result, step, args.flags, parent)
    : new Image(tracker, result, step, context, args.flags);
  tracker.create(image).texelSize = texelSize(args.image_format);
  if (!(image instanceof Image)) return;
  if ('image_desc' in args) image.extent = extentOf(args.image_desc);
  else
    image.extent = [
      Number(args.image_width),
      Number(args.image_height),
      'image_depth' in args ? Number(args.image_depth) : 1,
    ];
}

/** The buffer that the call before has made turns out to have no storage of its own. */
function placeInSvm(tracker: StateTracker, call: OpenClCall<'carbonPlaceInSVM'>): void {
  const { memobj, svm_ptr } = call.args;
  const [buffer, parent] = [find(tracker, Buffer, memobj), find(tracker, SvmAllocation, svm_ptr.allocation)];
  if (!buffer || !parent) return;
  const step = tracker.run(new Creation(tracker, call).need(parent));
  // To need the old object would be to count it twice.
  for (const needed of buffer.needs) step.need(needed);
  const view = tracker.create(new View(tracker, memobj, step, buffer.flags, parent));
  view.window = { begin: Number(svm_ptr.offset), end: Number(svm_ptr.offset) + buffer.contents.size };
  for (const held of buffer.parents.splice(0)) held.letGo();
}

function createKernels(tracker: StateTracker, call: Call, program: Program | undefined, original?: Kernel): void {
  const copied = [...(original?.arguments ?? [])];
  const step = stepOf(tracker, call, [program?.built, ...copied.map(([, argument]) => argument.step)]);
  forEachOutput(call, (id) => {
    const kernel = tracker.create(new Kernel(tracker, 'cl_kernel', id, step).holds(program));
    kernel.program = program;
    for (const [index, argument] of copied) {
      kernel.arguments.set(index, { ...argument, call: argument.call.with({ kernel: id }), step });
    }
  });
}

/** Applies a call that makes objects. */
export function create(tracker: StateTracker, call: OpenClCall): Promise<void> | undefined {
  const context = 'context' in call.args ? find(tracker, Context, call.args.context) : undefined;
  switch (call.name) {
    case 'clCreateContext':
    case 'clCreateContextFromType': {
      const devices = call.args.devices ?? [];
      const step = stepOf(
        tracker,
        call,
        devices.map((id) => tracker.objects.get(id)),
      );
      const made = tracker.create(new Context(tracker, 'cl_context', call.result, step));
      made.device = devices[0];
      made.onPocl = isPocl(tracker.objects.get(devices[0]));
      return;
    }
    case 'clCreateCommandQueue':
    case 'clCreateCommandQueueWithProperties': {
      const queue = tracker.create(
        new Queue(tracker, 'cl_command_queue', call.result, stepOf(tracker, call)).holds(context),
      );
      queue.context = context;
      queue.inOrder = isInOrder(call.args.properties);
      return;
    }
    case 'clCreateBuffer':
    case 'clCreateBufferWithProperties':
      return context && createBuffer(tracker, call, context);
    case 'clCreateImage':
    case 'clCreateImage2D':
    case 'clCreateImage3D':
    case 'clCreateImageWithProperties':
      if (context) createImage(tracker, call, context);
      return;
    case 'clSVMAlloc':
      if (!context) return;
      tracker.create(
        new SvmAllocation(tracker, call.result, stepOf(tracker, call), context, call.args.flags),
      ).contents.size = Number(call.args.size);
      return;
    case 'carbonPlaceInSVM':
      return void placeInSvm(tracker, call);
    case 'clCreatePipe':
      if (context) tracker.create(new Image(tracker, call.result, stepOf(tracker, call), context, 0n));
      return;
    case 'clCreateSubBuffer': {
      const {
        buffer,
        flags,
        buffer_create_info: { origin, size },
      } = call.args;
      const parent = find(tracker, Memory, buffer);
      if (!parent) return;
      const view = tracker.create(new View(tracker, call.result, stepOf(tracker, call), flags, parent));
      view.window = { begin: Number(origin), end: Number(origin + size) };
      return;
    }
    case 'clCreateKernel':
    case 'clCreateKernelsInProgram':
      createKernels(tracker, call, find(tracker, Program, call.args.program));
      return;
    case 'clCloneKernel': {
      const original = find(tracker, Kernel, call.args.source_kernel);
      createKernels(tracker, call, original?.program, original);
      return;
    }
    case 'clCreateUserEvent':
      tracker.use(context);
      tracker.create(new Event(tracker, call.result, context)).isUserEvent = true;
      return;
    default: {
      const step = stepOf(
        tracker,
        call,
        call.name === 'clLinkProgram' ? buildsOf(tracker, call.args.input_programs) : [],
      );
      forEachOutput(call, (id, type) => {
        const object = tracker.create(
          new (type === 'cl_program' ? Program : ClObject)(tracker, type, id, step).holds(context),
        );
        if (!(object instanceof Program)) return;
        if (call.name === 'clCreateProgramWithSource') object.castsPointers = castsPointers(call.args.strings);
        if (call.name !== 'clLinkProgram') return;
        object.castsPointers = anyCastsPointers(tracker, call.args.input_programs);
        if (call.args.global_variable_size) object.variables = {};
      });
    }
  }
}
