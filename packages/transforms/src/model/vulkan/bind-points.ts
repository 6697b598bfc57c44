import { VK } from '@pvrcbn/native-capture/vulkan';

const RAY_TRACING_STAGES =
  VK.VK_SHADER_STAGE_RAYGEN_BIT_KHR |
  VK.VK_SHADER_STAGE_ANY_HIT_BIT_KHR |
  VK.VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR |
  VK.VK_SHADER_STAGE_MISS_BIT_KHR |
  VK.VK_SHADER_STAGE_INTERSECTION_BIT_KHR |
  VK.VK_SHADER_STAGE_CALLABLE_BIT_KHR;

/** Each pipeline bind point, with the shader stages that belong to it. */
const BIND_POINTS = [
  {
    name: 'graphics',
    value: VK.VK_PIPELINE_BIND_POINT_GRAPHICS,
    stages: VK.VK_SHADER_STAGE_ALL_GRAPHICS | VK.VK_SHADER_STAGE_TASK_BIT_EXT | VK.VK_SHADER_STAGE_MESH_BIT_EXT,
  },
  { name: 'compute', value: VK.VK_PIPELINE_BIND_POINT_COMPUTE, stages: VK.VK_SHADER_STAGE_COMPUTE_BIT },
  { name: 'rayTracing', value: VK.VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, stages: RAY_TRACING_STAGES },
  {
    name: 'subpassShading',
    value: VK.VK_PIPELINE_BIND_POINT_SUBPASS_SHADING_HUAWEI,
    stages: VK.VK_SHADER_STAGE_SUBPASS_SHADING_BIT_HUAWEI,
  },
] as const;

export type BindPoint = (typeof BIND_POINTS)[number]['name'];

/** The bind point with this `VkPipelineBindPoint`, or none if it is unknown. */
export const bindPointsOfValue = (value: number | undefined): BindPoint[] =>
  BIND_POINTS.filter((point) => point.value === value).map(({ name }) => name);

/** The bind points that any of these `VkShaderStageFlags` belong to. */
export const bindPointsOfStages = (stages: number): BindPoint[] =>
  BIND_POINTS.filter((point) => point.stages & stages).map(({ name }) => name);
