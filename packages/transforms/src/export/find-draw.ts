import { type Call, type CallStream, UsageError } from '@pvrcbn/format';
import { type Address, describeCall, noSuchCall } from '../edits/address.js';
import { isDraw } from '../edits/gles/typed.js';
import { CommandBuffers, isSubmit } from '../edits/vulkan/command-buffers.js';

interface Run {
  readonly address: Address;
  readonly call: Call;
  readonly frame: number;
}

/** Each call, with the subcommands of a submit after it. `visit` returns true to stop. */
async function eachRun(calls: CallStream, visit: (run: Run) => boolean, signal?: AbortSignal): Promise<void> {
  const buffers = new CommandBuffers();
  for await (const batch of calls.batches()) {
    signal?.throwIfAborted();
    for (const call of batch) {
      buffers.observe(call);
      const { number, frame } = call;
      if (number === null) continue;
      if (visit({ address: [number], call, frame })) return;
      if (isSubmit(call))
        for (const subcommand of buffers.subcommands(call)) if (visit({ ...subcommand, frame })) return;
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

const OTHER_WORK =
  /^vkCmd(Dispatch|Copy\w*Image|Blit|Clear|Resolve|EndRender)|^gl(Clear|Blit|Dispatch)|^clEnqueue(NDRange|Task)/;

/** The last draw of a frame, or of the last frame that has one. Where there is none, other work stands in. */
export async function lastDraw(calls: CallStream, wanted?: number, signal?: AbortSignal): Promise<Address> {
  let [draw, other]: (Address | undefined)[] = [];
  const visit = ({ address, call: { name, setup }, frame }: Run): boolean => {
    if (wanted !== undefined && frame !== wanted) return frame > wanted && !setup;
    if (address.length === 1 && name.startsWith('vkCmd')) return false;
    if (isDraw(name) || name.startsWith('vkCmdDraw')) draw = address;
    else if (OTHER_WORK.test(name)) other = address;
    return false;
  };
  await eachRun(calls, visit, signal);
  const found = draw ?? other;
  if (found) return found;
  throw new UsageError(wanted === undefined ? 'the trace draws nothing' : `the trace draws nothing in frame ${wanted}`);
}
