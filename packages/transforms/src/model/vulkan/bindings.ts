import type { Call } from '@pvrcbn/format';
import { type VulkanCall, vulkan } from '@pvrcbn/native-capture/vulkan';
import { type BindPoint, bindPointsOfStages, bindPointsOfValue } from './bind-points.js';
import { canonical } from './canonical.js';
import { type Descriptors, DescriptorTable, descriptorWrites } from './descriptors.js';

export interface BoundSet {
  /** The command that bound the set, or that last pushed descriptors in its place. */
  readonly command: Call;
  /** Undefined for pushed descriptors. */
  readonly id?: number;
  readonly table: DescriptorTable | undefined;
}

/** What is bound at one bind point. */
export class PointBindings {
  pipeline = 0;
  /** Shader objects, by stage. */
  readonly shaders = new Map<number, number>();
  readonly sets = new Map<number, BoundSet>();
}

export interface VertexBuffer {
  readonly buffer: number;
  readonly offset?: bigint;
  readonly size?: bigint;
  readonly stride?: bigint;
}

type Listed<T> = readonly T[] | null;

/** No device has more, and a damaged trace may name any offset. */
const MOST_PUSH_CONSTANTS = 2 ** 16;

/** Follows what the commands of one command buffer have bound and set. */
export class Bindings {
  readonly points = new Map<BindPoint, PointBindings>();
  readonly vertexBuffers = new Map<number, VertexBuffer>();
  readonly feedbackBuffers = new Map<number, VertexBuffer>();
  indexBuffer?: VulkanCall<'vkCmdBindIndexBuffer' | 'vkCmdBindIndexBuffer2'>;
  /** With holes for the bytes that have not been pushed. */
  pushConstants: (number | undefined)[] = [];
  /** The last command that set each piece of other state. */
  readonly settings = new Map<string, Call>();

  constructor(private readonly descriptors: Descriptors) {}

  at(point: BindPoint): PointBindings {
    const bound = this.points.get(point) ?? new PointBindings();
    this.points.set(point, bound);
    return bound;
  }

  run(command: Call): void {
    if (!/^vkCmd(Bind|Push|Set(?!Event)|ExecuteCommands)/.test(command.name)) return;
    const call = canonical(command);
    switch (call.name) {
      case 'vkCmdBindPipeline':
        for (const point of bindPointsOfValue(call.args.pipelineBindPoint)) {
          this.at(point).pipeline = call.args.pipeline;
          this.at(point).shaders.clear();
        }
        return;
      case 'vkCmdBindShadersEXT':
        for (const [at, stage] of call.args.pStages?.entries() ?? []) {
          for (const point of bindPointsOfStages(stage)) {
            this.at(point).pipeline = 0;
            this.at(point).shaders.set(stage, call.args.pShaders?.[at] ?? 0);
          }
        }
        return;
      case 'vkCmdBindDescriptorSets':
        this.#bindSets(command, bindPointsOfValue(call.args.pipelineBindPoint), call.args);
        return;
      case 'vkCmdBindDescriptorSets2': {
        const info = call.args.pBindDescriptorSetsInfo;
        this.#bindSets(command, bindPointsOfStages(info.stageFlags), info);
        return;
      }
      case 'vkCmdPushDescriptorSet':
        this.#push(command, bindPointsOfValue(call.args.pipelineBindPoint), call.args);
        return;
      case 'vkCmdPushDescriptorSet2': {
        const info = call.args.pPushDescriptorSetInfo;
        this.#push(command, bindPointsOfStages(info.stageFlags), info);
        return;
      }
      case 'vkCmdPushDescriptorSetWithTemplate':
      case 'vkCmdPushDescriptorSetWithTemplate2': {
        const info = 'pData' in call.args ? call.args : call.args.pPushDescriptorSetWithTemplateInfo;
        const point = this.descriptors.templateBindPoints.get(info.descriptorUpdateTemplate);
        this.#push(command, bindPointsOfValue(point), info);
        return;
      }
      case 'vkCmdPushConstants':
      case 'vkCmdPushConstants2': {
        const { offset, pValues } = 'offset' in call.args ? call.args : call.args.pPushConstantsInfo;
        for (const [at, byte] of pValues?.entries() ?? [])
          this.pushConstants[Math.min(offset, MOST_PUSH_CONSTANTS) + at] = byte;
        return;
      }
      case 'vkCmdBindVertexBuffers':
      case 'vkCmdBindVertexBuffers2':
        bindBuffers(this.vertexBuffers, call.args);
        return;
      case 'vkCmdBindIndexBuffer':
      case 'vkCmdBindIndexBuffer2':
        this.indexBuffer = command as typeof call;
        return;
      case 'vkCmdExecuteCommands':
        this.#clear();
        return;
      case 'vkCmdBindTransformFeedbackBuffersEXT':
        bindBuffers(this.feedbackBuffers, call.args);
        break;
    }
    // A later command comes later in the map too, since it may overrule part of an earlier one.
    const key = settingKey(command);
    this.settings.delete(key);
    this.settings.set(key, command);
  }

  /** Secondary command buffers leave all of it undefined. */
  #clear(): void {
    for (const map of [this.points, this.vertexBuffers, this.feedbackBuffers, this.settings]) map.clear();
    this.indexBuffer = undefined;
    this.pushConstants = [];
  }

  #bindSets(command: Call, points: BindPoint[], info: { firstSet: number; pDescriptorSets: Listed<number> }): void {
    for (const [at, id] of info.pDescriptorSets?.entries() ?? []) {
      for (const point of points)
        this.at(point).sets.set(info.firstSet + at, { command, id, table: this.descriptors.sets.get(id) });
    }
  }

  #push(command: Call, points: BindPoint[], { layout, set }: { layout: number; set: number }): void {
    const setLayout = this.descriptors.layoutOfSet(layout, set);
    for (const { sets } of points.map((point) => this.at(point))) {
      const table = new DescriptorTable(setLayout);
      const earlier = sets.get(set);
      for (const [binding, held] of (earlier?.id === undefined && earlier?.table?.bindings) || [])
        table.bindings.set(binding, new Map(held));
      for (const write of descriptorWrites(canonical(command))) table.write(write);
      sets.set(set, { command, table });
    }
  }
}

function bindBuffers(
  into: Map<number, VertexBuffer>,
  args: {
    firstBinding: number;
    pBuffers: Listed<number>;
    pOffsets: Listed<bigint>;
    pSizes?: Listed<bigint>;
    pStrides?: Listed<bigint>;
  },
): void {
  for (const [at, buffer] of args.pBuffers?.entries() ?? []) {
    const [offset, size, stride] = [args.pOffsets, args.pSizes, args.pStrides].map((list) => list?.[at]);
    into.set(args.firstBinding + at, { buffer, offset, size, stride });
  }
}

/** Tells apart the calls to one command that set different state. */
function settingKey({ name, args }: Call): string {
  const part = args.faceMask ?? Object.entries(args).find(([key, value]) => key.startsWith('first') && value)?.[1];
  return vulkan.canonical(name) + (part ? ` ${part}` : '');
}
