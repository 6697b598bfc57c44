import type { Call, Data } from '@pvrcbn/format';
import { VK, type VkPipelineShaderStageCreateInfo } from '@pvrcbn/native-capture/vulkan';
import { OPAQUE, type ShaderUsage, shaderUsage } from '../../core/spirv/shader-usage.js';
import type { Step } from '../step.js';
import type { EffectTable } from './effect-table.js';
import { linkOf } from './link-of.js';
import { VulkanObject } from './objects.js';
import { AfterWork } from './setup-writer.js';
import type { VulkanState } from './state.js';

/** A shader module, a shader object or a pipeline. */
export class Shaders extends VulkanObject {
  usages: readonly ShaderUsage[] = [];

  /** Specialisation data may hold the address of a buffer, which a loop creates anew. */
  override get stable(): boolean {
    return this.type === 'VkShaderModule' || !this.usages.some(({ readsAddresses }) => readsAddresses);
  }
}

export class ExecutionSet extends VulkanObject {
  readonly slots = new Map<number, { readonly shaders: Shaders | undefined; readonly update?: Step }>();
}

const usageOf = async (code: Data | null): Promise<ShaderUsage> => (code ? shaderUsage(await code.read()) : OPAQUE);

async function define(
  state: VulkanState,
  id: number | undefined,
  stages: readonly VkPipelineShaderStageCreateInfo[],
  libraries: readonly number[] = [],
): Promise<void> {
  const pipeline = state.find(id, Shaders);
  if (!pipeline) return;
  const usages = libraries.flatMap((library) => state.find(library, Shaders)?.usages ?? OPAQUE);
  for (const { module, pNext } of stages) {
    usages.push(
      ...(state.find(module, Shaders)?.usages ?? [
        await usageOf(linkOf(pNext, 'VkShaderModuleCreateInfo')?.pCode ?? null),
      ]),
    );
  }
  pipeline.usages = usages;
}

function fill(
  state: VulkanState,
  id: number,
  call: Call,
  entries: readonly (readonly [index: number, shaders: number])[],
): void {
  const update = state.tracker.run(state.tracker.needHandles(new AfterWork(state.tracker, call), call));
  for (const [index, shaders] of entries) {
    state.find(id, ExecutionSet)?.slots.set(index, { shaders: state.find(shaders, Shaders), update });
  }
}

export const PIPELINE_EFFECTS: EffectTable<VulkanState> = {
  async vkCreateShaderModule({ pCreateInfo, pShaderModule }, state) {
    state.made(pShaderModule, Shaders).usages = [await usageOf(pCreateInfo.pCode)];
  },
  async vkCreateShadersEXT({ pCreateInfos, pShaders }, state) {
    for (const [at, { codeType, pCode }] of (pCreateInfos ?? []).entries()) {
      const shader = state.find(pShaders?.[at], Shaders);
      if (shader) shader.usages = [codeType === VK.VK_SHADER_CODE_TYPE_SPIRV_EXT ? await usageOf(pCode) : OPAQUE];
    }
  },
  async vkCreateComputePipelines({ pCreateInfos, pPipelines }, state) {
    for (const [at, { stage }] of (pCreateInfos ?? []).entries()) await define(state, pPipelines?.[at], [stage]);
  },
  async vkCreateGraphicsPipelines({ pCreateInfos, pPipelines }, state) {
    for (const [at, { pStages, pNext }] of (pCreateInfos ?? []).entries()) {
      await define(
        state,
        pPipelines?.[at],
        pStages ?? [],
        linkOf(pNext, 'VkPipelineLibraryCreateInfoKHR')?.pLibraries ?? [],
      );
    }
  },
  vkCreateIndirectExecutionSetEXT({ pCreateInfo: { info }, pIndirectExecutionSet }, state) {
    const initial = info.pShaderInfo?.pInitialShaders ?? [info.pPipelineInfo?.initialPipeline];
    const { slots } = state.made(pIndirectExecutionSet, ExecutionSet);
    for (const [index, id] of initial.entries()) slots.set(index, { shaders: state.find(id, Shaders) });
  },
  vkUpdateIndirectExecutionSetPipelineEXT: ({ indirectExecutionSet, pExecutionSetWrites }, state, call) =>
    fill(
      state,
      indirectExecutionSet,
      call,
      (pExecutionSetWrites ?? []).map(({ index, pipeline }) => [index, pipeline]),
    ),
  vkUpdateIndirectExecutionSetShaderEXT: ({ indirectExecutionSet, pExecutionSetWrites }, state, call) =>
    fill(
      state,
      indirectExecutionSet,
      call,
      (pExecutionSetWrites ?? []).map(({ index, shader }) => [index, shader]),
    ),
};
