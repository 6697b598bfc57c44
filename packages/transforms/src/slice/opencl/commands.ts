import { type Call, createCall } from '@pvrcbn/format';
import type { cl_svm_pointer, OpenClCall } from '@pvrcbn/native-capture/opencl';
import { type Access, accessesOf } from '../../model/opencl/accesses.js';
import type { Setup } from '../setup.js';
import type { StateTracker } from '../state-tracker.js';
import { Step } from '../step.js';
import { Written } from '../written.js';
import { hostWrite, Memory, SvmAllocation } from './memory.js';
import { type Argument, canBeSet, find, Kernel, type Queue } from './objects.js';
import { SetupQueues } from './setup-queues.js';

/** Only the members that the call has are replaced. */
export function withoutEvents(call: Call): Call {
  const none = { num_events_in_wait_list: 0, event_wait_list: null, event: null, pending: 0, hash: 0n };
  const present = Object.entries(none).filter(([name]) => name in call.args);
  return createCall(call.schema, call.name, { ...call.args, ...Object.fromEntries(present) }, call);
}

/** Device work, which a set-up repeats with no events. */
export class Work extends Step {
  constructor(
    tracker: StateTracker,
    call: Call,
    private readonly queue: Queue,
    private readonly calls = (own: Call, _setup: Setup): Call[] => [withoutEvents(own)],
  ) {
    super(tracker, call);
    this.need(queue);
  }

  override write(setup: Setup): Call[] {
    return [...setup.local(SetupQueues).before(this.queue), ...this.calls(this.call as Call, setup)];
  }
}

/** Makes `work` need what it reads, runs it, and marks what it writes. */
export function runWork(tracker: StateTracker, work: Step, accesses: readonly Access[]): void {
  const found = accesses.flatMap((access) => {
    const memory = find(tracker, Memory, access.memory);
    return memory ? { ...access, memory } : [];
  });
  for (const { kind, memory, region } of found) {
    work.need(memory);
    if (kind !== 'write' || !memory.covers(region)) for (const step of memory.read(region)) work.need(step);
  }
  tracker.run(work);
  for (const { kind, memory, region } of found) if (kind !== 'read') memory.mark(region, work);
}

/** What a launch with these arguments touches. It may follow a stored pointer to any SVM of its context. */
export function launchAccesses(
  tracker: StateTracker,
  kernel: Kernel,
  given: Iterable<Argument>,
  queue: Queue,
): Access[] {
  const trustsConst = !kernel.program?.castsPointers;
  const access = (memory: Memory | undefined, onlyRead: boolean): Access[] =>
    memory ? [{ kind: onlyRead || memory.onlyRead ? 'read' : 'change', memory: memory.id, region: {} }] : [];
  return [
    ...[...given].flatMap(({ objects: [object], onlyRead }) =>
      object instanceof Memory && object.type === 'cl_mem' ? access(object, onlyRead && trustsConst) : [],
    ),
    ...[...(queue.context?.svm ?? [])].flatMap((id) => access(find(tracker, Memory, id), false)),
  ];
}

function launch(tracker: StateTracker, call: Call, queue: Queue, kernel: Kernel): void {
  const variables = kernel.program?.variables;
  const work = new Work(tracker, call, queue).need(kernel).need(variables?.written);
  for (const { step } of kernel.arguments.values()) work.need(step);
  runWork(tracker, work, launchAccesses(tracker, kernel, kernel.arguments.values(), queue));
  if (variables && kernel.program) variables.written = new Written(tracker, work, kernel.program, false);
}

/** Gives a kernel arguments that it once had. */
export function setArguments(tracker: StateTracker, kernel: Kernel, given: ReadonlyMap<number, Argument>): void {
  for (const [index, argument] of given) {
    if (argument.call === kernel.arguments.get(index)?.call || !canBeSet(argument)) continue;
    const step = new Step(tracker, argument.call.at({ number: null })).need(argument.step);
    kernel.arguments.set(index, { ...argument, step: tracker.run(step) });
  }
}

/** Its open mappings go with it. */
export function freeSvm(tracker: StateTracker, { allocation, offset }: cl_svm_pointer): void {
  const memory = offset ? undefined : find(tracker, SvmAllocation, allocation);
  for (const mapping of [...(memory?.mappings ?? [])]) if (mapping.references > 0) mapping.count(-1);
  memory?.count(-1);
}

/** Applies a command at the point where the device could run it. `given` are a kernel's arguments, if it had to wait. */
export function runCommand(
  tracker: StateTracker,
  call: OpenClCall,
  queue: Queue,
  given?: ReadonlyMap<number, Argument>,
): Promise<void> | undefined {
  const kernel = 'kernel' in call.args ? find(tracker, Kernel, call.args.kernel) : undefined;
  if (kernel) {
    const current = given && new Map(kernel.arguments);
    if (given) setArguments(tracker, kernel, given);
    launch(tracker, call, queue, kernel);
    if (current) setArguments(tracker, kernel, current);
    return;
  }
  if (call.name === 'clEnqueueSVMFree') {
    for (const pointer of call.args.by_callback ? [] : (call.args.svm_pointers ?? [])) freeSvm(tracker, pointer);
    return;
  }
  const accesses = accessesOf(call, (image) => find(tracker, Memory, image)?.texelSize ?? 0);
  const [first] = accesses;
  const memory = find(tracker, Memory, first?.memory);
  if (!memory) return;
  if (first.data) return hostWrite(memory, first.region.intervals ?? [], first.data);
  if (accesses.some(({ kind }) => kind !== 'read')) runWork(tracker, new Work(tracker, call, queue), accesses);
  else if (tracker.watched) for (const step of memory.read(first.region)) tracker.use(step);
}
