import type { Data } from '@pvrcbn/format';
import type { GlesCall } from '@pvrcbn/native-capture/gles';
import { decodeRuns } from '../../core/packed-runs.js';
import type { HostWrite, HostWrites } from '../host-write.js';
import type { Context } from './contexts.js';
import { GlesModel } from './gles-model.js';

const runsOf =
  (offset: bigint, data: Data | null, runs: Uint8Array | null = null) =>
  async () =>
    data ? decodeRuns({ offset: Number(offset), runs, data: await data.read() }) : [];

/** What a call writes to a buffer from the host. */
export function bufferWrite(call: GlesCall, context?: Context): (HostWrite & { readonly buffer?: number }) | undefined {
  switch (call.name) {
    case 'glBufferData':
    case 'glBufferStorageEXT':
      return {
        buffer: context?.buffer(call.args.target),
        size: Number(call.args.size),
        runs: runsOf(0n, call.args.data),
      };
    case 'glBufferSubData':
      return { buffer: context?.buffer(call.args.target), runs: runsOf(call.args.offset, call.args.data) };
    case 'carbonGlWriteBuffer':
      return { buffer: call.args.buffer, runs: runsOf(call.args.offset, call.args.data, call.args.runs) };
    default:
      return undefined;
  }
}

export const glesHostWrites: HostWrites = (object) => {
  const model = new GlesModel();
  return (given) => {
    const { call = given as GlesCall, context } = model.observe(given) ?? {};
    const write = bufferWrite(call, context);
    return write?.buffer === object ? write : undefined;
  };
};
