import { VK, type VkQueryPoolCreateInfo } from '@pvrcbn/native-capture/vulkan';
import type { Written } from '../written.js';
import type { EffectTable } from './effect-table.js';
import type { Execution } from './execution.js';
import { Buffer } from './memory.js';
import { VulkanObject } from './objects.js';
import type { VulkanState } from './state.js';

type Range = { readonly queryPool: number; readonly firstQuery: number; readonly queryCount: number };
type One = { readonly queryPool: number; readonly query: number };

export class QueryPool extends VulkanObject {
  /** Undefined where a query has never been reset, and null where it has been and has no result. */
  queries: (Written | null | undefined)[] = [];
  declare info: VkQueryPoolCreateInfo;
  /** How many numbers one result has, if that is known. */
  values: number | undefined;

  results({ firstQuery, queryCount }: Range): Written[] {
    return this.queries.slice(firstQuery, firstQuery + queryCount).flatMap((written) => written ?? []);
  }

  reset({ firstQuery, queryCount }: Range): void {
    this.queries.fill(null, firstQuery, firstQuery + queryCount);
  }

  override die(order: number): void {
    super.die(order);
    this.queries = [];
  }
}

const bitCount = (mask: number): number => mask.toString(2).replaceAll('0', '').length;

function write({ queryPool, query }: One, run: Execution): void {
  const [work, pool] = [run.beginWorkItem(), run.find(queryPool, QueryPool)];
  if (!pool) return;
  // Under multiview a query takes one place for each view.
  const queryCount = Math.max(1, Math.min(bitCount(run.pass?.viewMask ?? 0), pool.queries.length - query));
  work.work.queries.push({ queryPool, firstQuery: query, queryCount });
  pool.queries.fill(work.writtenTo(pool, false), query, query + queryCount);
}

function begin(args: One, run: Execution): void {
  write(args, run);
  run.openScope();
}

function end(_: One, run: Execution): void {
  run.beginWorkItem();
  run.closeScope();
}

export const QUERY_COMMAND_EFFECTS: EffectTable<Execution> = {
  vkCmdBeginQuery: begin,
  vkCmdBeginQueryIndexedEXT: begin,
  vkCmdEndQuery: end,
  vkCmdEndQueryIndexedEXT: end,
  vkCmdWriteTimestamp: write,
  vkCmdWriteTimestamp2: write,
  vkCmdResetQueryPool(args, run) {
    run.include();
    run.find(args.queryPool, QueryPool)?.reset(args);
  },
  vkCmdCopyQueryPoolResults(args, run) {
    const [work, pool, buffer] = [
      run.beginWorkItem(),
      run.find(args.queryPool, QueryPool),
      run.find(args.dstBuffer, Buffer),
    ];
    for (const written of pool?.results(args) ?? []) work.need(written);
    const width = args.flags & VK.VK_QUERY_RESULT_64_BIT ? 8 : 4;
    const size =
      width *
      ((pool?.values ?? Number.POSITIVE_INFINITY) + (args.flags & VK.VK_QUERY_RESULT_WITH_AVAILABILITY_BIT ? 1 : 0));
    for (let at = 0; at < args.queryCount; at++) {
      const [query, offset] = [args.firstQuery + at, args.dstOffset + BigInt(at) * args.stride];
      if (pool?.queries[query] === null)
        work.work.queries.push({ queryPool: pool.id, firstQuery: query, queryCount: 1 });
      if (pool?.values && args.flags & VK.VK_QUERY_RESULT_WAIT_BIT) work.writeBuffer(buffer, offset, size);
      else work.modifyBuffer(buffer, offset, size);
    }
  },
};

export const QUERY_EFFECTS: EffectTable<VulkanState> = {
  vkCreateQueryPool({ pCreateInfo, pQueryPool }, state) {
    const [pool, { queryType, queryCount, pipelineStatistics }] = [state.made(pQueryPool, QueryPool), pCreateInfo];
    pool.info = pCreateInfo;
    pool.queries = new Array(queryCount).fill(undefined);
    pool.values = {
      [VK.VK_QUERY_TYPE_OCCLUSION]: 1,
      [VK.VK_QUERY_TYPE_TIMESTAMP]: 1,
      [VK.VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT]: 1,
      [VK.VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT]: 2,
      [VK.VK_QUERY_TYPE_PIPELINE_STATISTICS]: bitCount(pipelineStatistics),
    }[queryType];
  },
  vkResetQueryPool: (args, state) => state.find(args.queryPool, QueryPool)?.reset(args),
  vkGetQueryPoolResults(args, state) {
    for (const written of state.find(args.queryPool, QueryPool)?.results(args) ?? []) state.tracker.use(written);
  },
};
