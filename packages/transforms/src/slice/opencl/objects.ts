import type { Call } from '@pvrcbn/format';
import { opencl } from '@pvrcbn/native-capture/opencl';
import type { Creation } from '../creation.js';
import type { StateTracker } from '../state-tracker.js';
import { MadeStep, type Step } from '../step.js';
import { TrackedObject } from '../tracked-object.js';
import type { Written } from '../written.js';
import { SetupQueues } from './setup-queues.js';

/** From each counted type to the end of its `clRetain…` and `clRelease…`, and their parameter. */
const COUNTED = {
  cl_context: ['Context', 'context'],
  cl_command_queue: ['CommandQueue', 'command_queue'],
  cl_mem: ['MemObject', 'memobj'],
  cl_sampler: ['Sampler', 'sampler'],
  cl_program: ['Program', 'program'],
  cl_kernel: ['Kernel', 'kernel'],
  cl_event: ['Event', 'event'],
} as const;

/** It lives while the program has a reference to it, or another object or a waiting command holds it. */
export class ClObject extends TrackedObject {
  references = 1;
  #holders = 0;
  readonly parents: ClObject[] = [];

  constructor(
    protected readonly tracker: StateTracker,
    type: string,
    id: number,
    creation?: Creation,
  ) {
    super(tracker, opencl.name, type, id);
    creation?.makes(this);
  }

  override get stable(): boolean {
    return this.references > 0 && ['cl_device_id', 'cl_context', 'cl_command_queue', 'cl_sampler'].includes(this.type);
  }

  /** The steps behind what it holds now. */
  state(): Step[] {
    return [];
  }

  /** Keeps `parent` alive for as long as this lives. */
  holds(parent: ClObject | undefined): this {
    if (parent) this.parents.push(parent.hold());
    return this.need(parent);
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  letGo(): void {
    this.#holders--;
    this.count(0);
  }

  count(change: number): void {
    this.references += change;
    if (this.references > 0 || this.#holders > 0 || !this.alive) return;
    // A set-up makes each object with one reference, and changes that only at its end.
    const end = new MadeStep(this.tracker, (setup) => [
      ...setup.local(SetupQueues).finish(),
      ...this.calls('Release', 1),
    ]);
    this.tracker.destroy(this, this.type === 'cl_event' ? undefined : end);
    for (const parent of this.parents.splice(0)) parent.letGo();
  }

  /** Calls that add or drop references. */
  calls(verb: 'Retain' | 'Release', times: number): Call[] {
    if (!Object.hasOwn(COUNTED, this.type) || times <= 0) return [];
    const [noun, parameter] = COUNTED[this.type as keyof typeof COUNTED];
    return Array(times).fill(opencl.create(`cl${verb}${noun}`, { [parameter]: this.id }));
  }
}

export class Context extends ClObject {
  /** One of its devices, for a set-up's own queue. */
  device = 0;
  /** There a marker waits for all earlier commands, whatever its wait list is. */
  onPocl = false;
  /** The ids of its live SVM allocations. */
  readonly svm = new Set<number>();
}

export class Queue extends ClObject {
  context: Context | undefined;
  inOrder = true;
  /** How many commands it has been given that could have an event. The recorder counts alike. */
  commands = 0;
}

export class Program extends ClObject {
  /** The last build, or the last setting for one. It needs those before it. */
  built: Step | undefined;
  /** Set if it has variables that outlive a kernel's run: what last wrote them. */
  variables: { written?: Written } | undefined;
  /** Its source may cast `const` away, so its kernels may write to any memory that they are given. */
  castsPointers = false;

  override state(): Step[] {
    return [this.built ?? [], this.variables?.written ?? []].flat();
  }
}

export interface Argument {
  /** To `clSetKernelArg`, `clSetKernelArgSVMPointer` or `clSetKernelExecInfo`. */
  readonly call: Call;
  /** What gave the kernel this value. */
  readonly step: Step;
  /** Those that it names. */
  readonly objects: readonly TrackedObject[];
  readonly onlyRead: boolean;
}

/** An argument whose object has died cannot be set, nor used. */
export const canBeSet = ({ objects }: Argument): boolean => objects.every(({ alive }) => alive);

export class Kernel extends ClObject {
  program: Program | undefined;
  /** By index. A value of `clSetKernelExecInfo` is under the negative of its name. */
  readonly arguments = new Map<number, Argument>();

  override describe(): Record<string, unknown> {
    return { arguments: new Map([...this.arguments].map(([index, { call }]) => [index, call])) };
  }

  override state(): Step[] {
    return [...this.arguments.values()].map(({ step }) => step);
  }
}

export class Event extends ClObject {
  /** Undefined while it waits for the program: it is an unset user event, or its command is held up by one. */
  status: number | undefined;
  isUserEvent = false;
  /** How many of its `references` are callbacks that are due. */
  callbacks = 0;

  /** It has no creation of its own: each cut makes it anew, in the state that it has then. */
  constructor(
    tracker: StateTracker,
    id: number,
    readonly context: Context | undefined,
  ) {
    super(tracker, 'cl_event', id);
    this.holds(context);
  }

  override describe(): Record<string, unknown> {
    return { status: this.status ?? 'waiting' };
  }
}

/** The live object with this id, if it is of the expected class. */
export function find<T>(
  tracker: StateTracker,
  Kind: abstract new (...given: never[]) => T,
  id: number | null | undefined,
): T | undefined {
  const object = tracker.objects.get(id ?? 0);
  return object instanceof Kind ? object : undefined;
}
