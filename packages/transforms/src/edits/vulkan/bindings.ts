import type { Call } from '@pvrcbn/format';
import { VK } from '@pvrcbn/native-capture/vulkan';
import { canonical } from './canonical.js';
import { applyWrite, type Descriptor, type DescriptorSet, type Descriptors, descriptorWrites } from './descriptors.js';

export type BindPoint = 'graphics' | 'compute';

const BOTH: readonly BindPoint[] = ['graphics', 'compute'];

function pointsOf({
  pipelineBindPoint,
  stageFlags,
}: {
  pipelineBindPoint?: number;
  stageFlags?: number;
}): readonly BindPoint[] {
  if (pipelineBindPoint !== undefined) return [BOTH[pipelineBindPoint]];
  // A template holds its own bind point.
  if (stageFlags === undefined) return BOTH;
  const compute = VK.VK_SHADER_STAGE_COMPUTE_BIT;
  return BOTH.filter((point) => stageFlags & (point === 'compute' ? compute : ~compute));
}

/** Follows the shaders, descriptor sets and geometry that one command buffer binds. */
export class Bindings {
  readonly #sets = new Map(BOTH.map((point) => [point, new Map<number, DescriptorSet>()]));
  /** By stage, with a pipeline at 0. */
  readonly #shaders = new Map(BOTH.map((point) => [point, new Map<number, number>()]));
  /** By binding, with the index buffer at -1. */
  readonly geometry = new Map<number, number>();

  constructor(private readonly descriptors: Descriptors) {}

  run(command: Call): void {
    if (!/^vkCmd(Bind(Desc|Vertex|Index|Pipeline|Shaders)|PushDesc)/.test(command.name)) return;
    const call = canonical(command);
    if (call.name === 'vkCmdBindDescriptorSets' || call.name === 'vkCmdBindDescriptorSets2') {
      const info = call.name === 'vkCmdBindDescriptorSets' ? call.args : call.args.pBindDescriptorSetsInfo;
      for (const [at, set] of info.pDescriptorSets?.entries() ?? []) {
        for (const point of pointsOf(info))
          this.#sets.get(point)?.set(info.firstSet + at, this.descriptors.contents(set));
      }
    } else if (call.name === 'vkCmdBindVertexBuffers' || call.name === 'vkCmdBindVertexBuffers2') {
      for (const [at, buffer] of call.args.pBuffers?.entries() ?? [])
        this.geometry.set(call.args.firstBinding + at, buffer);
    } else if (call.name === 'vkCmdBindIndexBuffer' || call.name === 'vkCmdBindIndexBuffer2') {
      this.geometry.set(-1, call.args.buffer);
    } else if (call.name === 'vkCmdBindPipeline') {
      this.#shaders.set(BOTH[call.args.pipelineBindPoint], new Map([[0, call.args.pipeline]]));
    } else if (call.name === 'vkCmdBindShadersEXT') {
      for (const [at, stageFlags] of call.args.pStages?.entries() ?? []) {
        const bound = this.#shaders.get(pointsOf({ stageFlags })[0]);
        bound?.set(stageFlags, call.args.pShaders?.[at] ?? 0).delete(0);
      }
    } else if (call.name.startsWith('vkCmdPush')) {
      const { args } = command;
      const info = (args.pPushDescriptorSetInfo ?? args.pPushDescriptorSetWithTemplateInfo ?? args) as {
        set: number;
        stageFlags?: number;
      };
      for (const point of pointsOf(info)) {
        const pushed = new Map(this.#sets.get(point)?.get(info.set));
        for (const write of descriptorWrites(call)) applyWrite(pushed, write);
        this.#sets.get(point)?.set(info.set, pushed);
      }
    }
  }

  /** The bound pipeline, or shader objects. */
  shaders(point: BindPoint): Iterable<number> {
    return this.#shaders.get(point)?.values() ?? [];
  }

  bound(point: BindPoint): (Descriptor & { readonly set: number })[] {
    return [...(this.#sets.get(point) ?? [])].flatMap(([set, held]) =>
      Array.from(held.values(), (each) => ({ ...each, set })),
    );
  }
}
