import type { Call } from '@pvrcbn/format';
import { opencl } from '@pvrcbn/native-capture/opencl';
import type { Execute } from '../api-effects.js';
import type { Cut } from '../cut.js';
import type { StateTracker } from '../state-tracker.js';
import { MadeStep } from '../step.js';
import { Buffer, Image, SvmAllocation } from './memory.js';

/** A buffer over it may outlast it. */
const isFreed = (memory: Buffer): boolean => memory instanceof SvmAllocation && memory.references <= 0;

function fetch(memory: Buffer | Image): Call {
  if (!(memory instanceof SvmAllocation)) return opencl.create('carbonFetchContents', { memobj: memory.id });
  const { context, contents } = memory;
  return opencl.create('carbonFetchSVM', { context: context.id, svm_ptr: memory.pointer(), size: contents.size });
}

/** Reads back all that device work has left in memory, and puts uploads in its place. `wait` finishes that work. */
export async function bake(tracker: StateTracker, cut: Cut, execute: Execute, wait: readonly Call[]): Promise<void> {
  const written = [...tracker.objects.values()].filter(
    (object): object is Buffer | Image =>
      (object instanceof Buffer && !isFreed(object) && object.contents.deviceWritten().length > 0) ||
      (object instanceof Image && object.contents.read().some(({ bakeable }) => bakeable)),
  );
  if (!written.length) return;
  const fetched = await execute([...wait, ...written.map(fetch)]);
  for (const [at, memory] of written.entries()) {
    const bytes = fetched[at];
    if (memory instanceof Image) {
      const upload = new MadeStep(tracker, (setup) => memory.put(setup, bytes)).need(memory);
      for (const each of memory.contents.read()) cut.replace(each, upload);
      continue;
    }
    for (const { begin, end, value } of memory.contents.deviceWritten()) {
      cut.replace(
        value,
        new MadeStep(tracker, (setup) => memory.put(setup, begin, bytes.subarray(begin, end))).need(memory),
      );
    }
  }
}
