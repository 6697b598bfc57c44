import type { Data } from '@pvrcbn/format';
import type { cl_buffer_region, OpenClCall } from '@pvrcbn/native-capture/opencl';
import type { ByteRuns } from '../../core/byte-runs.js';
import type { HostWrite, HostWrites } from '../host-write.js';
import { rectangle } from './accesses.js';
import { failed } from './failed.js';

type Regions = readonly cl_buffer_region[];

function write(base: bigint, regions: Regions | null, data: Data | null): HostWrite {
  const runs = async (): Promise<ByteRuns> => {
    const all = (await data?.read()) ?? new Uint8Array();
    let used = 0;
    return (regions ?? []).map(({ origin, size }) => {
      used += Number(size);
      return { offset: Number(base + origin), bytes: all.subarray(used - Number(size), used) };
    });
  };
  return { runs };
}

function rowsOf(args: OpenClCall<'clEnqueueWriteBufferRect'>['args']): Regions {
  const { intervals } = rectangle(args.buffer_origin, args.region, args.buffer_row_pitch, args.buffer_slice_pitch);
  return intervals.map(({ begin, end }) => ({ origin: BigInt(begin), size: BigInt(end - begin) }));
}

export const openClHostWrites: HostWrites = (object) => {
  /** Where the buffer, its sub-buffers and its mappings start in it. */
  const starts = new Map([[object, 0n]]);
  const transfers = new Map<number, Regions>();
  const upload = (
    { buffer, pending, ptr }: { buffer: number; pending: number; ptr: Data | null },
    regions: Regions,
  ) => {
    const start = buffer ? starts.get(buffer) : undefined;
    if (start === undefined) return undefined;
    starts.set(pending, start);
    transfers.set(pending, regions);
    return ptr ? write(start, regions, ptr) : undefined;
  };
  const derive = (id: number, from: number, offset: bigint): undefined => {
    const start = from ? starts.get(from) : undefined;
    if (start !== undefined) starts.set(id, start + offset);
  };
  const through = (id: number, regions: Regions | null | undefined, data: Data | null) => {
    const start = starts.get(id);
    return start === undefined ? undefined : write(start, regions ?? null, data);
  };
  return (given) => {
    const call = given as OpenClCall;
    if (failed(call)) return undefined;
    switch (call.name) {
      case 'clCreateBuffer':
      case 'clCreateBufferWithProperties': {
        const { size, host_ptr } = call.args;
        return call.result === object
          ? { size: Number(size), ...write(0n, [{ origin: 0n, size }], host_ptr) }
          : undefined;
      }
      case 'clSVMAlloc':
        return call.result === object ? { size: Number(call.args.size), ...write(0n, null, null) } : undefined;
      case 'carbonPlaceInSVM':
        return derive(call.args.memobj, call.args.svm_ptr.allocation, call.args.svm_ptr.offset);
      case 'clEnqueueSVMMap':
        return derive(call.args.mapped, call.args.svm_ptr.allocation, call.args.svm_ptr.offset);
      case 'clEnqueueSVMMemcpy': {
        const { dst_ptr, src_ptr, size } = call.args;
        if (src_ptr.allocation) return undefined;
        return upload({ ...call.args, buffer: dst_ptr.allocation }, [{ origin: dst_ptr.offset, size }]);
      }
      case 'carbonWriteSVM':
        return through(call.args.allocation, call.args.runs, call.args.data);
      case 'clCreateSubBuffer':
        return derive(call.result, call.args.buffer, call.args.buffer_create_info.origin);
      case 'clEnqueueMapBuffer':
        return derive(call.result, call.args.buffer, call.args.offset);
      case 'clEnqueueWriteBuffer':
        return upload(call.args, [{ origin: call.args.offset, size: call.args.size }]);
      case 'clEnqueueWriteBufferRect':
        return upload(call.args, rowsOf(call.args));
      case 'carbonRefillTransfer':
        return through(call.args.transfer, transfers.get(call.args.transfer), call.args.data);
      case 'carbonWriteMapping':
        return through(call.args.mapping, call.args.runs, call.args.data);
      case 'carbonWriteHostMemory':
        return through(call.args.memobj, call.args.runs, call.args.data);
      default:
        return undefined;
    }
  };
};
