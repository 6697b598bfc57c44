#pragma once

#include "pipeline.h"

inline constexpr VkPhysicalDeviceShaderObjectFeaturesEXT kShaderObjectFeature{
    S_TYPE(PHYSICAL_DEVICE_SHADER_OBJECT_FEATURES_EXT), .shaderObject = true};

// Matches makePipelineLayout(gpu, *setLayout).
VkShaderCreateInfoEXT shaderInfo(VkShaderStageFlagBits stage, Words code,
                                 const VkDescriptorSetLayout* setLayout = nullptr);
Owned<VkShaderEXT> makeShader(const Gpu& gpu, const VkShaderCreateInfoEXT& info);
void bindShader(const Gpu& gpu, VkCommandBuffer cmd, VkShaderStageFlagBits stage, VkShaderEXT shader);
