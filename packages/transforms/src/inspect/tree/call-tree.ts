import type { Call, CallSelection, Trace } from '@pvrcbn/format';
import type { Address } from '../../core/address.js';
import { buffersRunBy, type CommandBuffers, isSubmit } from '../../model/vulkan/command-buffers.js';
import { Nesting } from './nesting.js';
import { SubmittedBuffers } from './submitted-buffers.js';

/** A call, or a command buffer that the row above it runs. A row's children follow it, one level deeper. */
export type TreeRow =
  | { readonly depth: number; readonly address?: Address; readonly call: Call }
  | { readonly depth: number; readonly address: Address; readonly call?: undefined; readonly commandBuffer: number };

export interface TreeOptions extends Omit<CallSelection, 'names'> {
  /** Also list Vulkan commands where they were recorded. */
  readonly recorded?: boolean;
}

function* rowsUnder(
  buffers: CommandBuffers,
  runner: Call,
  at: Address,
  depth: number,
  running: readonly number[],
): Generator<TreeRow> {
  for (const [position, commandBuffer] of buffersRunBy(runner).entries()) {
    yield { depth, address: [...at, position], commandBuffer };
    if (running.includes(commandBuffer)) continue;
    const nesting = new Nesting();
    let index = 0;
    for (const call of buffers.recording(commandBuffer)?.commands ?? []) {
      const row = { depth: depth + 1 + nesting.depthOf(call), address: [...at, position, index++], call };
      yield row;
      if (call.name !== 'vkCmdExecuteCommands') continue;
      yield* rowsUnder(buffers, call, row.address, row.depth + 1, [...running, commandBuffer]);
    }
  }
}

const ROWS_IN_BATCH = 4096;

/**
 * Calls as a tree: each submit opens into its command buffers, and those into passes, debug labels and commands.
 */
export async function* callTree(trace: Trace, { recorded, ...frames }: TreeOptions = {}): AsyncGenerator<TreeRow[]> {
  const submitted = new SubmittedBuffers(trace, frames.setup || frames.first === undefined ? -1 : frames.first);
  const threads = new Map<number, Nesting>();
  let rows: TreeRow[] = [];
  for await (const batch of trace.calls(frames).batches()) {
    for (const call of batch) {
      submitted.buffers.observe(call);
      if (!recorded && call.name.startsWith('vkCmd')) continue;
      if (!threads.has(call.thread)) threads.set(call.thread, new Nesting());
      const depth = threads.get(call.thread)?.depthOf(call) ?? 0;
      rows.push({ depth, call });
      if (!isSubmit(call)) continue;
      await submitted.fetchFor(call);
      for (const row of rowsUnder(submitted.buffers, call, [call.number ?? -1], depth + 1, [])) {
        if (rows.push(row) < ROWS_IN_BATCH) continue;
        yield rows;
        rows = [];
      }
    }
    yield rows;
    rows = [];
  }
}
