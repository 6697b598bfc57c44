import { CommandBuffer } from './command-buffer.js';
import { anyDispatch } from './dispatches.js';
import { anyPass } from './passes.js';
import { someBuffer } from './resources.js';
import { VulkanObject, type World } from './world.js';

const QUERIES = 3;
const VK_NOT_READY = 1;

export class QueryPool extends VulkanObject {
  readonly states: (undefined | 'reset' | 'available')[] = new Array(QUERIES).fill(undefined);

  constructor(
    world: World,
    readonly queryType: string,
  ) {
    super(world, 'QueryPool');
    const pipelineStatistics =
      queryType === 'PIPELINE_STATISTICS' ? ['INPUT_ASSEMBLY_VERTICES', 'COMPUTE_SHADER_INVOCATIONS'] : [];
    this.create({ queryType, queryCount: QUERIES, pipelineStatistics });
  }

  /** A time is never the same twice. */
  get repeatable(): boolean {
    return this.queryType !== 'TIMESTAMP';
  }

  reset(firstQuery: number, queryCount: number): void {
    const { world } = this;
    const args = { queryPool: this, firstQuery, queryCount };
    this.states.fill('reset', firstQuery, firstQuery + queryCount);
    if (world.dice.oneIn(2))
      return void CommandBuffer.now(world, (commands) => commands.run('vkCmdResetQueryPool', args));
    world.submissions.settle(this);
    world.vk('vkResetQueryPool', args);
  }

  measure(query: number): void {
    if (this.states[query] !== 'reset') this.reset(query, 1);
    const args = { queryPool: this, query };
    CommandBuffer.now(this.world, (commands) => {
      const around = (work: () => void) => {
        commands.emit('vkCmdBeginQuery', { ...args, flags: this.queryType === 'OCCLUSION' ? ['PRECISE'] : [] });
        work();
        commands.emit('vkCmdEndQuery', args);
      };
      if (!this.repeatable) commands.emit('vkCmdWriteTimestamp', { ...args, pipelineStage: 'BOTTOM_OF_PIPE' });
      else if (this.queryType === 'PIPELINE_STATISTICS' && this.world.dice.oneIn(2))
        around(() => anyDispatch(commands));
      else if (this.world.dice.oneIn(2)) around(() => anyPass(commands, (draw) => draw()));
      else anyPass(commands, around);
    });
    this.states[query] = 'available';
  }

  /** The query must be available. It writes at most 24 bytes. */
  copy(commands: CommandBuffer, firstQuery: number, dstBuffer: VulkanObject, dstOffset: number): void {
    const flags = ['WAIT', ...this.#anyFlags()];
    commands.run('vkCmdCopyQueryPoolResults', {
      queryPool: this,
      firstQuery,
      queryCount: 1,
      dstBuffer,
      dstOffset,
      stride: 24,
      flags,
    });
  }

  read(firstQuery: number): void {
    const { world } = this;
    const [pData, available] = [world.hostMemory(24), this.states[firstQuery] === 'available'];
    world.submissions.settle(this);
    // Lavapipe waits for the whole device before it gives a result.
    world.submissions.unblock();
    const flags = [...this.#anyFlags(), ...(available ? ['WAIT'] : [])];
    const args = { queryPool: this, firstQuery, queryCount: 1, dataSize: 24, pData, stride: 24, flags };
    world.vk('vkGetQueryPoolResults', args, { expect: available ? 0 : VK_NOT_READY });
    if (this.repeatable) world.log(pData, 24);
  }

  #anyFlags(): string[] {
    return ['RESULT_64', 'WITH_AVAILABILITY'].filter(() => this.world.dice.oneIn(2));
  }
}

/** Takes a query on from the state that it is in. */
export function query(world: World): void {
  const { dice } = world;
  const pool =
    (!dice.oneIn(5) && world.any(QueryPool)) ||
    new QueryPool(world, dice.pick(['OCCLUSION', 'OCCLUSION', 'PIPELINE_STATISTICS', 'TIMESTAMP']));
  const index = dice.oneIn(2) ? 0 : dice.below(QUERIES);
  const state = pool.states[index];
  if (dice.oneIn(8)) pool.reset(...dice.span(QUERIES));
  else if (state && dice.oneIn(3)) pool.read(index);
  else if (state !== 'available' || !pool.repeatable || dice.oneIn(4)) pool.measure(index);
  else {
    CommandBuffer.now(world, (commands) => {
      const buffer = someBuffer(world, ['TRANSFER_DST']);
      pool.copy(commands, index, buffer, buffer.base + 8 * dice.below(28));
    });
  }
}
