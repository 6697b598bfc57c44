import type { Call, Data } from '@pvrcbn/format';
import { VK, type VkPipelineShaderStageCreateInfo, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { linkOf, withLink } from './chain.js';

export interface ShaderCode {
  /** The shader module or shader object, or the pipeline if the code is part of its creation. */
  readonly id: number;
  readonly bytes: Uint8Array;
  /** A driver's own binary, rather than SPIR-V. */
  readonly binary: boolean;
}

const HOLDS_CODE = /^vkCreate(ShaderModule|ShadersEXT|GraphicsPipelines|ComputePipelines)$/;

export const holdsShaders = ({ name }: Call): boolean => HOLDS_CODE.test(name);

/** Passes each shader in a call through `edit`, which returns new code, or undefined to keep it. */
export async function mapShaders(given: Call, edit: (shader: ShaderCode) => Uint8Array | undefined): Promise<Call> {
  const call = given as VulkanCall;
  let changed = false;
  const code = async (id: number | null | undefined, data: Data | null, binary = false): Promise<object> => {
    const pCode = id && data ? edit({ id, bytes: await data.read(), binary }) : undefined;
    changed ||= pCode !== undefined;
    return pCode ? { pCode, codeSize: pCode.length } : {};
  };
  const stage = async (id: number | undefined, info: VkPipelineShaderStageCreateInfo): Promise<object> => {
    const members = await code(id, linkOf(info, 'VkShaderModuleCreateInfo')?.pCode ?? null);
    return withLink(info, 'VkShaderModuleCreateInfo', () => members);
  };
  const infos: object[] = [];
  if (call.name === 'vkCreateShaderModule') {
    const { pCreateInfo, pShaderModule } = call.args;
    const members = await code(pShaderModule, pCreateInfo.pCode);
    return changed ? given.with({ pCreateInfo: { ...pCreateInfo, ...members } }) : given;
  }
  if (call.name === 'vkCreateShadersEXT') {
    for (const [at, info] of call.args.pCreateInfos?.entries() ?? []) {
      const binary = info.codeType === VK.VK_SHADER_CODE_TYPE_BINARY_EXT;
      infos.push({ ...info, ...(await code(call.args.pShaders?.[at], info.pCode, binary)) });
    }
  } else if (call.name === 'vkCreateComputePipelines') {
    for (const [at, info] of call.args.pCreateInfos?.entries() ?? []) {
      infos.push({ ...info, stage: await stage(call.args.pPipelines?.[at], info.stage) });
    }
  } else if (call.name === 'vkCreateGraphicsPipelines') {
    for (const [at, info] of call.args.pCreateInfos?.entries() ?? []) {
      const pStages: object[] = [];
      for (const each of info.pStages ?? []) pStages.push(await stage(call.args.pPipelines?.[at], each));
      infos.push(info.pStages ? { ...info, pStages } : info);
    }
  }
  return changed ? given.with({ pCreateInfos: infos }) : given;
}
