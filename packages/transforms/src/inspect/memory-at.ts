import { type CallStream, UsageError } from '@pvrcbn/format';
import { noSuchCall } from '../core/address.js';
import { applyRuns } from '../core/byte-runs.js';
import { glesHostWrites } from '../model/gles/host-writes.js';
import type { HostWrites } from '../model/host-write.js';
import { openClHostWrites } from '../model/opencl/host-writes.js';
import { vulkanHostWrites } from '../model/vulkan/host-writes.js';

const HOST_WRITES: Readonly<Record<string, HostWrites>> = {
  vulkan: vulkanHostWrites,
  gles: glesHostWrites,
  opencl: openClHostWrites,
};

export interface MemoryAtOptions {
  /** The id of a `VkDeviceMemory`, an OpenGL ES buffer or an OpenCL buffer. */
  readonly object: number;
  /** The number of the last call to count. By default all of them count. */
  readonly call?: number;
  /** The range to give. By default it is the whole object. */
  readonly offset?: number;
  readonly size?: number;
  readonly signal?: AbortSignal;
}

/**
 * What the host has written to a memory object, once a call has returned. It needs no device, and so knows nothing of
 * what a device wrote. Bytes that the host never wrote are zero.
 *
 * @example
 * const uniforms = await memoryAt(trace.calls(), { object: 14, call: 230 });
 */
export async function memoryAt(calls: CallStream, options: MemoryAtOptions): Promise<Uint8Array> {
  const { object, offset = 0, signal } = options;
  const followers = new Map(Object.entries(HOST_WRITES).map(([api, follow]) => [api, follow(object)]));
  let contents: Uint8Array | undefined;
  const found = (): Uint8Array => {
    if (contents) return contents;
    throw new UsageError(`no memory object has the id ${object} at that point in the trace`);
  };
  for await (const batch of calls.batches()) {
    signal?.throwIfAborted();
    for (const call of batch) {
      const write = followers.get(call.signature.api)?.(call);
      if (write?.size !== undefined) {
        contents = new Uint8Array(Math.max(0, Math.min(options.size ?? write.size, write.size - offset)));
      }
      if (write?.runs && contents) applyRuns(contents, await write.runs(), { offset });
      if (call.number === options.call) return found();
    }
  }
  if (options.call !== undefined) throw noSuchCall(options.call);
  return found();
}
