#include "shader-object.h"

VkShaderCreateInfoEXT shaderInfo(VkShaderStageFlagBits stage, Words code, const VkDescriptorSetLayout* setLayout) {
  return {S_TYPE(SHADER_CREATE_INFO_EXT),
          .stage = stage,
          .nextStage = stage == VK_SHADER_STAGE_VERTEX_BIT ? VkShaderStageFlags{VK_SHADER_STAGE_FRAGMENT_BIT} : 0,
          .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
          .codeSize = code.size_bytes(),
          .pCode = code.data(),
          .pName = "main",
          .setLayoutCount = setLayout ? 1u : 0u,
          .pSetLayouts = setLayout,
          .pushConstantRangeCount = 1,
          .pPushConstantRanges = &kPushRange};
}

Owned<VkShaderEXT> makeShader(const Gpu& gpu, const VkShaderCreateInfoEXT& info) {
  VkShaderEXT shader = kGarbage;
  CHECK(PROC(gpu, vkCreateShadersEXT)(gpu, 1, &info, nullptr, &shader));
  return {gpu, shader, PROC(gpu, vkDestroyShaderEXT)};
}

void bindShader(const Gpu& gpu, VkCommandBuffer cmd, VkShaderStageFlagBits stage, VkShaderEXT shader) {
  PROC(gpu, vkCmdBindShadersEXT)(cmd, 1, &stage, &shader);
}
