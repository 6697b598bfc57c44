import { type Call, type CallStream, UsageError } from '@pvrcbn/format';
import { type Address, describeCall, noSuchCall } from '../core/address.js';
import { isSubmit } from '../model/vulkan/command-buffers.js';
import { VulkanModel } from '../model/vulkan/vulkan-model.js';

interface Run {
  readonly address: Address;
  readonly call: Call;
  readonly frame: number;
  readonly setup: boolean;
}

/** Each call, with the subcommands of a submit after it. `visit` returns true to stop. */
async function eachRun(calls: CallStream, visit: (run: Run) => boolean, signal?: AbortSignal): Promise<void> {
  const model = new VulkanModel();
  for await (const batch of calls.batches()) {
    signal?.throwIfAborted();
    for (const call of batch) {
      if (call.signature.api === 'vulkan') model.observe(call);
      const { number, frame, setup } = call;
      if (number === null) continue;
      if (visit({ address: [number], call, frame, setup })) return;
      if (isSubmit(call))
        for (const subcommand of model.commandBuffers.subcommands(call))
          if (visit({ ...subcommand, frame, setup })) return;
    }
  }
}

/** The address at which a call takes effect. For a Vulkan command that is the first time that a submit runs it. */
export async function whereItRuns(calls: CallStream, given: Address, signal?: AbortSignal): Promise<Address> {
  if (given.length > 1) return given;
  let recorded: Call | undefined;
  let found: Address | undefined;
  const visit = ({ address, call }: Run): boolean => {
    if (call.number !== given[0]) return false;
    recorded = call;
    if (address.length > 1 || !call.name.startsWith('vkCmd')) found = address;
    return found !== undefined;
  };
  await eachRun(calls, visit, signal);
  if (found) return found;
  throw recorded ? new UsageError(`${describeCall(recorded)} is never submitted`) : noSuchCall(given[0]);
}

/** From the most wanted kind of work to the least. */
const WORK = [
  /^vkCmdDraw|^gl(Multi)?Draw(Arrays|Elements|Range)/,
  /^vkCmdDispatch|^glDispatch|^clEnqueue(NDRange|Task)/,
  /^vkCmd(Copy\w*Image2?(KHR)?$|Blit|Clear|Resolve|EndRender)|^gl(Clear$|ClearBuffer|Blit)|^clEnqueue\w+Image/,
];

/** The last draw of a frame, or of the trace. Where there is none, other work stands in. */
export async function lastDraw(calls: CallStream, wanted?: number, signal?: AbortSignal): Promise<Address> {
  const latest: Address[] = [];
  const visit = ({ address, call: { name }, frame, setup }: Run): boolean => {
    if (wanted !== undefined && (setup || frame !== wanted)) return frame > wanted && !setup;
    if (address.length === 1 && name.startsWith('vkCmd')) return false;
    const rank = WORK.findIndex((kind) => kind.test(name));
    if (rank >= 0) latest[rank] = address;
    return false;
  };
  await eachRun(calls, visit, signal);
  const found = latest.find(Boolean);
  if (found) return found;
  throw new UsageError(wanted === undefined ? 'the trace draws nothing' : `the trace draws nothing in frame ${wanted}`);
}
