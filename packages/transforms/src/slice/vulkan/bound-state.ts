import type { Call } from '@pvrcbn/format';
import { VK, type VkWriteDescriptorSet } from '@pvrcbn/native-capture/vulkan';
import type { Recording } from './command-buffers.js';
import { DescriptorSet, DescriptorTable, PipelineLayout, SetLayout, UpdateTemplate } from './descriptors.js';
import type { EffectTable } from './effect-table.js';
import type { Execution } from './execution.js';
import { ImageView } from './image.js';
import { linkOf } from './link-of.js';
import { Buffer } from './memory.js';
import { Shaders } from './pipelines.js';

export const GRAPHICS = 1;
export const COMPUTE = 2;
const BOTH = GRAPHICS | COMPUTE;

export const pointsOfStages = (stages: number): number =>
  (stages & VK.VK_SHADER_STAGE_COMPUTE_BIT ? COMPUTE : 0) | (stages & ~VK.VK_SHADER_STAGE_COMPUTE_BIT ? GRAPHICS : 0);
const pointOf = (bindPoint: number): number => (bindPoint === VK.VK_PIPELINE_BIND_POINT_COMPUTE ? COMPUTE : GRAPHICS);

export interface BoundSet {
  readonly table: DescriptorTable;
  /** Undefined for pushed descriptors. */
  readonly set?: DescriptorSet;
  readonly dynamicOffsets: readonly number[];
}

export interface BoundBuffer {
  readonly buffer: Buffer | undefined;
  readonly offset: number;
  readonly size: number;
}

/** A command that sets state, and the bind points to which it matters. */
interface Setting {
  readonly call: Call;
  readonly recording: Recording;
  readonly position: number;
  readonly points: number;
}

/** What is bound while a command buffer runs, and which commands bound it. */
export class BoundState {
  readonly points = new Map(
    [GRAPHICS, COMPUTE].map((point) => [point, { shaders: new Map<number, Shaders>(), sets: [] as BoundSet[] }]),
  );
  readonly vertexBuffers: BoundBuffer[] = [];
  readonly feedbackBuffers: BoundBuffer[] = [];
  index: (BoundBuffer & { readonly stride: number }) | undefined;
  shadingRate: ImageView | undefined;
  /** Only the last of the commands that set the very same state counts. */
  readonly #settings = new Map<string, Setting>();

  set(key: string, setting: Setting): void {
    this.#settings.set(key, setting);
  }

  /** The commands from before `position` that are still in force for a bind point. */
  settingsBefore(position: number, point: number): Setting[] {
    return [...this.#settings.values()].filter((setting) => setting.position < position && setting.points & point);
  }

  at(points: number): { shaders: Map<number, Shaders>; sets: BoundSet[] }[] {
    return [...this.points].flatMap(([point, bound]) => (points & point ? bound : []));
  }
}

/** Tells apart the calls to one command that set different state. */
export function stateKey(call: Call): string {
  let key = call.name;
  for (const [name, value] of Object.entries(call.args)) {
    if (value === null) key += ' none';
    else if (/^first|Count$|^faceMask$/.test(name)) key += ` ${value}`;
  }
  return key;
}

type Chain = readonly { readonly $type: string }[];

function setLayoutsOf(run: Execution, layout: number, chain: Chain = []): readonly (SetLayout | undefined)[] {
  const inline = linkOf(
    chain as readonly { $type: 'VkPipelineLayoutCreateInfo'; pSetLayouts: number[] | null }[],
    'VkPipelineLayoutCreateInfo',
  );
  return run.find(layout, PipelineLayout)?.sets ?? inline?.pSetLayouts?.map((id) => run.find(id, SetLayout)) ?? [];
}

function bindSets(
  run: Execution,
  points: number,
  info: { firstSet: number; pDescriptorSets: readonly number[] | null; pDynamicOffsets: readonly number[] | null },
): void {
  let used = 0;
  for (const [at, id] of (info.pDescriptorSets ?? []).entries()) {
    const set = run.find(id, DescriptorSet);
    if (!set) continue;
    const count = set.table.layout?.dynamicCount ?? 0;
    const bound = { set, table: set.table, dynamicOffsets: info.pDynamicOffsets?.slice(used, used + count) ?? [] };
    for (const { sets } of run.bound.at(points)) sets[info.firstSet + at] = bound;
    used += count;
  }
  run.sets(`sets ${points} ${info.firstSet} ${info.pDescriptorSets?.map(Boolean)}`, points);
}

function push(
  run: Execution,
  points: number,
  layout: SetLayout | undefined,
  index: number,
  writes: readonly VkWriteDescriptorSet[] | null,
): void {
  for (const { sets } of run.bound.at(points)) {
    const table = new DescriptorTable(layout);
    for (const [number, binding] of sets[index] && !sets[index].set ? sets[index].table.bindings : []) {
      if (layout?.bindings.get(number)?.type === binding.layout.type)
        table.bindings.set(number, { ...binding, frozen: true });
    }
    for (const write of writes ?? []) table.write(run.state, write);
    sets[index] = { table, dynamicOffsets: [] };
  }
  run.sets(
    `push ${points} ${index} ${writes?.map((each) => [each.dstBinding, each.dstArrayElement, each.descriptorCount])}`,
    points,
  );
}

function pushWithTemplate(
  info: {
    descriptorUpdateTemplate: number;
    layout: number;
    set: number;
    pData: readonly VkWriteDescriptorSet[] | null;
    pNext?: Chain;
  },
  run: Execution,
): void {
  const point = pointOf(run.find(info.descriptorUpdateTemplate, UpdateTemplate)?.bindPoint ?? 0);
  push(run, point, setLayoutsOf(run, info.layout, info.pNext)[info.set], info.set, info.pData);
}

function pushConstants(
  { stageFlags, offset, size }: { stageFlags: number; offset: number; size: number },
  run: Execution,
): void {
  run.sets(`constants ${stageFlags} ${offset} ${size}`, pointsOfStages(stageFlags));
}

type BufferList = {
  firstBinding: number;
  pBuffers: readonly number[] | null;
  pOffsets: readonly bigint[] | null;
  pSizes?: readonly bigint[] | null;
};

function bindBuffers(
  into: BoundBuffer[],
  { firstBinding, pBuffers, pOffsets, pSizes }: BufferList,
  run: Execution,
  call: Call,
): void {
  for (const [at, id] of (pBuffers ?? []).entries()) {
    into[firstBinding + at] = {
      buffer: run.find(id, Buffer),
      offset: Number(pOffsets?.[at]),
      size: Number(pSizes?.[at] ?? Number.POSITIVE_INFINITY),
    };
  }
  run.sets(stateKey(call), GRAPHICS);
}

function bindIndices(
  { buffer, offset, size, indexType }: { buffer: number; offset: bigint; size?: bigint; indexType: number },
  run: Execution,
): void {
  const stride = indexType === VK.VK_INDEX_TYPE_UINT32 ? 4 : indexType === VK.VK_INDEX_TYPE_UINT16 ? 2 : 1;
  run.bound.index = {
    buffer: run.find(buffer, Buffer),
    offset: Number(offset),
    size: Number(size ?? Number.POSITIVE_INFINITY),
    stride,
  };
  run.sets('indices', GRAPHICS);
}

/** Commands that bind something. Every other `vkCmdSet…` only sets graphics state. */
export const BINDING_EFFECTS: EffectTable<Execution> = {
  vkCmdBindPipeline({ pipelineBindPoint, pipeline }, run) {
    const [point, found] = [pointOf(pipelineBindPoint), run.find(pipeline, Shaders)];
    const [{ shaders }] = run.bound.at(point);
    shaders.clear();
    if (found) shaders.set(0, found);
    run.sets(`pipeline ${pipelineBindPoint}`, point);
  },
  vkCmdBindShadersEXT({ pStages, pShaders }, run) {
    for (const [at, stage] of (pStages ?? []).entries()) {
      const [[{ shaders }], found] = [run.bound.at(pointsOfStages(stage)), run.find(pShaders?.[at], Shaders)];
      shaders.delete(0);
      if (found) shaders.set(stage, found);
      else shaders.delete(stage);
    }
    run.sets(`shaders ${pStages}`, pointsOfStages((pStages ?? []).reduce((all, stage) => all | stage, 0)));
  },
  vkCmdBindDescriptorSets: (args, run) => bindSets(run, pointOf(args.pipelineBindPoint), args),
  vkCmdBindDescriptorSets2: ({ pBindDescriptorSetsInfo: info }, run) =>
    bindSets(run, pointsOfStages(info.stageFlags), info),
  vkCmdPushDescriptorSet: ({ pipelineBindPoint, layout, set, pDescriptorWrites }, run) =>
    push(run, pointOf(pipelineBindPoint), setLayoutsOf(run, layout)[set], set, pDescriptorWrites),
  vkCmdPushDescriptorSet2: ({ pPushDescriptorSetInfo: { stageFlags, layout, pNext, set, pDescriptorWrites } }, run) =>
    push(run, pointsOfStages(stageFlags), setLayoutsOf(run, layout, pNext)[set], set, pDescriptorWrites),
  vkCmdPushDescriptorSetWithTemplate: pushWithTemplate,
  vkCmdPushDescriptorSetWithTemplate2: (args, run) => pushWithTemplate(args.pPushDescriptorSetWithTemplateInfo, run),
  vkCmdPushConstants: pushConstants,
  vkCmdPushConstants2: (args, run) => pushConstants(args.pPushConstantsInfo, run),
  vkCmdBindVertexBuffers: (args, run, call) => bindBuffers(run.bound.vertexBuffers, args, run, call),
  vkCmdBindVertexBuffers2: (args, run, call) => bindBuffers(run.bound.vertexBuffers, args, run, call),
  vkCmdBindTransformFeedbackBuffersEXT: (args, run, call) => bindBuffers(run.bound.feedbackBuffers, args, run, call),
  vkCmdBindIndexBuffer: bindIndices,
  vkCmdBindIndexBuffer2: bindIndices,
  vkCmdBindShadingRateImageNV({ imageView }, run) {
    run.bound.shadingRate = run.find(imageView, ImageView);
    run.sets('shading rate', GRAPHICS);
  },
  vkCmdSetDeviceMask: (_, run) => run.sets('devices', BOTH),
  // These hold only until the render pass ends.
  vkCmdSetRenderingAttachmentLocations: (_, run) => run.include(),
  vkCmdSetRenderingInputAttachmentIndices: (_, run) => run.include(),
};
