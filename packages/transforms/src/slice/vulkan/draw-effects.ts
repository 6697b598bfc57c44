import type { VkGeneratedCommandsInfoEXT } from '@pvrcbn/native-capture/vulkan';
import { COMPUTE, GRAPHICS, pointsOfStages } from './bound-state.js';
import type { EffectTable } from './effect-table.js';
import type { Execution } from './execution.js';
import { linkOf } from './link-of.js';
import { Buffer } from './memory.js';
import { settleLoads } from './pass-effects.js';
import { ExecutionSet, Shaders } from './pipelines.js';
import { useAddresses, useShaders } from './shader-resources.js';
import type { WorkBuilder } from './work.js';

/** The current command runs the shaders that are bound at a bind point. */
function shade(run: Execution, point: number, work: WorkBuilder = run.beginWorkItem()): WorkBuilder {
  if (point === GRAPHICS) settleLoads(run);
  if (run.counted & point) return work;
  run.counted |= point;
  work.work.shades = true;
  run.inherit(point);
  useShaders(run, work, point, run.bound.at(point)[0].shaders.values());
  if (point === COMPUTE) return work;
  const { vertexBuffers, shadingRate } = run.bound;
  for (const bound of vertexBuffers) if (bound) work.readBuffer(bound.buffer, bound.offset, bound.size);
  if (shadingRate) work.readImage(shadingRate.image, shadingRate.range);
  return work;
}

const draw = (_: unknown, run: Execution): WorkBuilder => shade(run, GRAPHICS);
const dispatch = (_: unknown, run: Execution): WorkBuilder => shade(run, COMPUTE);

function readIndices(run: Execution, work: WorkBuilder, first = 0, count = Number.POSITIVE_INFINITY): void {
  const { index } = run.bound;
  if (index)
    work.readBuffer(index.buffer, index.offset + first * index.stride, Math.min(index.size, count * index.stride));
}

interface Indirect {
  readonly buffer: number;
  readonly offset: bigint;
  readonly stride?: number;
  readonly drawCount?: number;
  readonly maxDrawCount?: number;
  readonly countBuffer?: number;
  readonly countBufferOffset?: bigint;
}

/** No command's parameters are longer. */
const LONGEST_PARAMETERS = 20;

function drawIndirect(args: Indirect, run: Execution): WorkBuilder {
  const work = draw(args, run);
  const count = args.drawCount ?? args.maxDrawCount ?? 1;
  work.readBuffer(
    run.find(args.buffer, Buffer),
    args.offset,
    Math.max(0, count - 1) * (args.stride ?? 0) + LONGEST_PARAMETERS,
  );
  work.readBuffer(run.find(args.countBuffer, Buffer), args.countBufferOffset, 4);
  return work;
}

const drawIndexedIndirect = (args: Indirect, run: Execution): void => readIndices(run, drawIndirect(args, run));

function feedbackCounters(
  args: { pCounterBuffers: readonly number[] | null; pCounterBufferOffsets: readonly bigint[] | null },
  run: Execution,
): [Buffer | undefined, bigint][] {
  return (args.pCounterBuffers ?? []).map((id, at) => [run.find(id, Buffer), args.pCounterBufferOffsets?.[at] ?? 0n]);
}

/** The stream of commands may name any buffer by its address, and any shader of its execution set. */
function generate(info: VkGeneratedCommandsInfoEXT, run: Execution, work: WorkBuilder): void {
  const point = pointsOfStages(info.shaderStages) & GRAPHICS || COMPUTE;
  const slots = [...(run.find(info.indirectExecutionSet, ExecutionSet)?.slots.values() ?? [])];
  const named = linkOf(info.pNext, 'VkGeneratedCommandsShaderInfoEXT')?.pShaders ?? [
    linkOf(info.pNext, 'VkGeneratedCommandsPipelineInfoEXT')?.pipeline,
  ];
  shade(run, point, work);
  for (const { update } of slots) work.need(update);
  useShaders(run, work, point, [...slots.map(({ shaders }) => shaders), ...named.map((id) => run.find(id, Shaders))]);
  useAddresses(run, work, false);
  if (point === GRAPHICS) readIndices(run, work);
}

export const DRAW_EFFECTS: EffectTable<Execution> = {
  vkCmdDraw: draw,
  vkCmdDrawMultiEXT: draw,
  vkCmdDrawMeshTasksEXT: draw,
  vkCmdDrawMeshTasksNV: draw,
  vkCmdDrawClusterHUAWEI: draw,
  vkCmdSubpassShadingHUAWEI: draw,
  vkCmdDrawIndexed: (args, run) => readIndices(run, draw(args, run), args.firstIndex, args.indexCount),
  vkCmdDrawMultiIndexedEXT: (args, run) => readIndices(run, draw(args, run)),
  vkCmdDrawIndirect: drawIndirect,
  vkCmdDrawIndirectCount: drawIndirect,
  vkCmdDrawMeshTasksIndirectEXT: drawIndirect,
  vkCmdDrawMeshTasksIndirectNV: drawIndirect,
  vkCmdDrawMeshTasksIndirectCountEXT: drawIndirect,
  vkCmdDrawMeshTasksIndirectCountNV: drawIndirect,
  vkCmdDrawClusterIndirectHUAWEI: drawIndirect,
  vkCmdDrawIndexedIndirect: drawIndexedIndirect,
  vkCmdDrawIndexedIndirectCount: drawIndexedIndirect,
  vkCmdDrawIndirectByteCountEXT: (args, run) =>
    draw(args, run).readBuffer(run.find(args.counterBuffer, Buffer), args.counterBufferOffset, 4),
  vkCmdDispatch: dispatch,
  vkCmdDispatchBase: dispatch,
  vkCmdDispatchIndirect: (args, run) => dispatch(args, run).readBuffer(run.find(args.buffer, Buffer), args.offset, 12),

  vkCmdBeginTransformFeedbackEXT(args, run) {
    const work = run.beginWorkItem();
    run.inherit(GRAPHICS);
    for (const bound of run.bound.feedbackBuffers) if (bound) work.modifyBuffer(bound.buffer, bound.offset, bound.size);
    for (const [buffer, offset] of feedbackCounters(args, run)) work.readBuffer(buffer, offset, 4);
  },
  vkCmdEndTransformFeedbackEXT(args, run) {
    const work = run.beginWorkItem();
    for (const [buffer, offset] of feedbackCounters(args, run)) work.writeBuffer(buffer, offset, 4);
  },
  vkCmdBeginConditionalRenderingEXT({ pConditionalRenderingBegin: { buffer, offset } }, run) {
    run.beginWorkItem().readBuffer(run.find(buffer, Buffer), offset, 4);
    run.conditional = true;
    run.openScope();
  },
  vkCmdEndConditionalRenderingEXT(_, run) {
    run.beginWorkItem();
    run.conditional = false;
    run.closeScope();
  },

  vkCmdExecuteGeneratedCommandsEXT: ({ pGeneratedCommandsInfo: info }, run) => generate(info, run, run.beginWorkItem()),
  vkCmdPreprocessGeneratedCommandsEXT({ pGeneratedCommandsInfo: info }, run, call) {
    const [own, recording, [other]] = [run.bound, run.recording, run.recording.links.get(run.index) ?? []];
    // The state is that of another command buffer, as it was when this command was recorded.
    if (other && other.recording !== recording) run.adoptState(other.recording, other.length);
    const work = run.beginWorkItem(call);
    generate(info, run, work);
    for (const buffer of run.state.addressed(work.work.device)) {
      const offset = info.preprocessAddress - (buffer.address ?? 0n);
      const size = Math.min(Number(info.preprocessSize), buffer.size - Number(offset));
      if (offset >= 0n && size > 0) work.writeBuffer(buffer, offset, size);
    }
    run.bound = own;
  },
};
