import { VK, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { linkOf } from '../../../model/vulkan/chain.js';
import type { StartEdit } from '../experiment.js';

const NEAREST = {
  magFilter: VK.VK_FILTER_NEAREST,
  minFilter: VK.VK_FILTER_NEAREST,
  mipmapMode: VK.VK_SAMPLER_MIPMAP_MODE_NEAREST,
  anisotropyEnable: 0,
};

export const vulkanSimpleSampling: StartEdit =
  ({ warn }) =>
  (given) => {
    const call = given as VulkanCall;
    if (call.name !== 'vkCreateSampler') return undefined;
    const { pCreateInfo } = call.args;
    if (!linkOf(pCreateInfo, 'VkSamplerYcbcrConversionInfo'))
      return call.with({ pCreateInfo: { ...pCreateInfo, ...NEAREST } });
    warn('samplers with a YCbCr conversion are unchanged, since the conversion fixes their filter');
    return undefined;
  };
