import type { Call } from '@pvrcbn/format';
import { CL, type OpenClCall, opencl } from '@pvrcbn/native-capture/opencl';
import type { Interval } from '../../core/interval-map.js';
import { type Access, type MapCall, mappedRegion, mappingOf } from '../../model/opencl/accesses.js';
import type { Setup } from '../setup.js';
import type { StateTracker } from '../state-tracker.js';
import { MadeStep } from '../step.js';
import { runWork, Work, withoutEvents } from './commands.js';
import { Buffer, hostWrite, Memory } from './memory.js';
import { ClObject, find, type Queue } from './objects.js';
import { SetupQueues } from './setup-queues.js';

type HostWrite = OpenClCall<'carbonWriteMapping' | 'carbonWriteHostMemory' | 'carbonWriteSVM'>;

const intervalsOf = ({ args }: HostWrite, shift = 0): Interval[] =>
  (args.runs ?? []).map(({ origin, size }) => ({ begin: shift + Number(origin), end: shift + Number(origin + size) }));

/** A mapped region. It has no creation of its own: each cut maps it anew, once the contents are in place. */
export class Mapping extends ClObject {
  readonly #map: MapCall;
  readonly #place: Access;
  readonly #memory: Memory | undefined;
  /** The program's writes have begun to reach the trace. */
  #written = false;

  constructor(
    tracker: StateTracker,
    call: MapCall,
    readonly queue: Queue,
  ) {
    super(tracker, 'cl_mapping', mappingOf(call));
    this.#map = call.at() as MapCall;
    this.#place = mappedRegion(call);
    this.#memory = find(tracker, Memory, this.#place.memory);
    this.#memory?.mappings.add(this);
    this.holds(queue).holds(this.#memory);
  }

  override die(order: number): void {
    super.die(order);
    this.#memory?.mappings.delete(this);
  }

  /** The call that maps the same region under the given id. */
  map(id = this.id): Call {
    const map = this.#map;
    const { args } = withoutEvents(map);
    const given = map.name === 'clEnqueueSVMMap' ? map.args.flags : map.args.map_flags;
    // What has been written so far must stay.
    const flags = this.#written && given & CL.CL_MAP_WRITE_INVALIDATE_REGION ? CL.CL_MAP_WRITE : given;
    return map.name === 'clEnqueueSVMMap'
      ? opencl.create(map.name, { ...args, blocking_map: 1, flags, mapped: id })
      : opencl.create(map.name, { ...args, blocking_map: 1, map_flags: flags }, { result: id });
  }

  unmap(id = this.id): Call {
    if (this.#map.name === 'clEnqueueSVMMap')
      return opencl.create('clEnqueueSVMUnmap', { command_queue: this.queue.id, svm_ptr: id });
    return opencl.create('clEnqueueUnmapMemObject', {
      command_queue: this.queue.id,
      memobj: this.#place.memory,
      mapped_ptr: id,
    });
  }

  applyWrite(call: OpenClCall<'carbonWriteMapping'>): Promise<void> | undefined {
    const { tracker } = this;
    const { intervals, box } = this.#place.region;
    const memory = this.#memory;
    if (!memory || !call.args.data) return;
    this.#written = true;
    if (!box) return hostWrite(memory, intervalsOf(call, intervals?.[0].begin), call.args.data);
    const size = (box[3] - box[0]) * (box[4] - box[1]) * (box[5] - box[2]) * memory.texelSize;
    const repeat = (own: Call, setup: Setup): Call[] => {
      const mapping = setup.freshId();
      return [this.map(mapping), own.with({ mapping }), this.unmap(mapping)];
    };
    const kind = call.args.data.size === size ? 'write' : 'change';
    runWork(tracker, new Work(tracker, call, this.queue, repeat), [{ ...this.#place, kind }]);
  }
}

/** The program wrote straight to the memory behind an object. */
export function writeHostMemory(
  tracker: StateTracker,
  call: OpenClCall<'carbonWriteHostMemory' | 'carbonWriteSVM'>,
): Promise<void> | undefined {
  const { data } = call.args;
  const memobj = call.name === 'carbonWriteSVM' ? call.args.allocation : call.args.memobj;
  const memory = find(tracker, Memory, memobj);
  if (memory instanceof Buffer) return data ? hostWrite(memory, intervalsOf(call), data) : undefined;
  const own = call.at();
  const step = new MadeStep(tracker, (setup) => [...setup.local(SetupQueues).finish(), own]);
  runWork(tracker, step, [{ kind: 'change', memory: memobj, region: {} }]);
}
