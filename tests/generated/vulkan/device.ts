import type { Variable } from './encode-call.js';
import type { Platform } from './platform.js';
import type { Lines, Script } from './script.js';

export interface Queue {
  readonly handle: Variable;
  readonly family: number;
}

/** The families of tests/programs/discrete-driver. Each can do what the next can. Lavapipe has only the first. */
export const FAMILY = { graphics: 0, compute: 1, transfer: 2 };

export interface Device {
  readonly handle: Variable;
  readonly queues: Queue[];
}

export function openInstance(script: Script, lines: Lines): { instance: Variable; physicalDevice: Variable } {
  const [instance, physicalDevice] = [script.variable('instance'), script.variable('physicalDevice')];
  const pApplicationInfo = { apiVersion: (1 << 22) | (3 << 12) };
  lines.vk('vkCreateInstance', { pCreateInfo: { pApplicationInfo }, pInstance: instance });
  lines.vk('vkEnumeratePhysicalDevices', { instance, pPhysicalDeviceCount: 0 });
  lines.vk('vkEnumeratePhysicalDevices', { instance, pPhysicalDeviceCount: 1, pPhysicalDevices: [physicalDevice] });
  return { instance, physicalDevice };
}

const enabled = (names: string) => Object.fromEntries(names.split(' ').map((name) => [name, true]));

export function openDevice(script: Script, lines: Lines, physicalDevice: Variable, platform: Platform): Device {
  const handle = script.variable('device');
  const families = platform.discrete ? Object.values(FAMILY) : [FAMILY.graphics];
  const newer = platform.driver === '1.4';
  const otherFeatures = {
    ...{ $: 'VkPhysicalDeviceVulkan11Features', multiview: true, samplerYcbcrConversion: newer },
    pNext: {
      ...{ $: 'VkPhysicalDeviceConditionalRenderingFeaturesEXT', conditionalRendering: true },
      pNext: newer ? { $: 'VkPhysicalDeviceHostImageCopyFeatures', hostImageCopy: true } : undefined,
    },
  };
  const pCreateInfo = {
    pQueueCreateInfos: families.map((queueFamilyIndex) => ({ queueFamilyIndex, pQueuePriorities: [1] })),
    ppEnabledExtensionNames: [
      'VK_KHR_external_memory_fd',
      'VK_EXT_external_memory_host',
      'VK_EXT_conditional_rendering',
      ...(newer ? ['VK_EXT_host_image_copy'] : []),
    ],
    pEnabledFeatures: {
      ...enabled('sampleRateShading occlusionQueryPrecise pipelineStatisticsQuery textureCompressionBC'),
      ...enabled('shaderStorageImageWriteWithoutFormat shaderStorageImageMultisample'),
      ...(newer && enabled('sparseBinding sparseResidencyBuffer sparseResidencyImage2D sparseResidencyAliased')),
    },
    pNext: {
      $: 'VkPhysicalDeviceVulkan12Features',
      ...enabled(
        'timelineSemaphore bufferDeviceAddress hostQueryReset separateDepthStencilLayouts imagelessFramebuffer',
      ),
      pNext: {
        $: 'VkPhysicalDeviceVulkan13Features',
        ...enabled('synchronization2 dynamicRendering shaderDemoteToHelperInvocation'),
        pNext: otherFeatures,
      },
    },
  };
  lines.vk('vkGetPhysicalDeviceQueueFamilyProperties', { physicalDevice, pQueueFamilyPropertyCount: 0 });
  lines.vk('vkCreateDevice', { physicalDevice, pCreateInfo, pDevice: handle });
  const queues = families.map((family) => ({ family, handle: script.variable(`queue${family}_`) }));
  for (const queue of queues)
    lines.vk('vkGetDeviceQueue', { device: handle, queueFamilyIndex: queue.family, pQueue: queue.handle });
  return { handle, queues };
}
