// Programs that print what they are told, as lines of a name and the answers to each way of asking.
#include <cstdio>
#include <fstream>

#include "framework/framework.h"

namespace {

void print(const char* name, std::initializer_list<uint64_t> answers) {
  std::printf("%s", name);
  for (const uint64_t answer : answers) std::printf(" %lu", answer);
  std::puts("");
}

void printFormat(const Gpu& gpu, const char* name, VkFormat format) {
  VkFormatProperties first;
  VkFormatProperties3 third{S_TYPE(FORMAT_PROPERTIES_3)};
  VkFormatProperties2 second{S_TYPE(FORMAT_PROPERTIES_2), .pNext = &third};
  vkGetPhysicalDeviceFormatProperties(gpu.physical, format, &first);
  vkGetPhysicalDeviceFormatProperties2(gpu.physical, format, &second);
  const VkPhysicalDeviceImageFormatInfo2 info{S_TYPE(PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2), .format = format,
                                              .type = VK_IMAGE_TYPE_2D, .usage = VK_IMAGE_USAGE_SAMPLED_BIT};
  VkImageFormatProperties2 image{S_TYPE(IMAGE_FORMAT_PROPERTIES_2)};
  print(name,
        {first.optimalTilingFeatures != 0, second.formatProperties.optimalTilingFeatures != 0,
         third.optimalTilingFeatures != 0, !vkGetPhysicalDeviceImageFormatProperties2(gpu.physical, &info, &image),
         !vkGetPhysicalDeviceImageFormatProperties(gpu.physical, format, info.type, info.tiling, info.usage, 0,
                                                   &image.imageFormatProperties)});
}

void printCompression(const Gpu& gpu) {
  VkPhysicalDeviceFeatures first;
  VkPhysicalDeviceFeatures2 second{S_TYPE(PHYSICAL_DEVICE_FEATURES_2)};
  vkGetPhysicalDeviceFeatures(gpu.physical, &first);
  vkGetPhysicalDeviceFeatures2(gpu.physical, &second);
  print("BC", {first.textureCompressionBC, second.features.textureCompressionBC});
  print("ETC2", {first.textureCompressionETC2, second.features.textureCompressionETC2});
  print("ASTC", {first.textureCompressionASTC_LDR, second.features.textureCompressionASTC_LDR});
  printFormat(gpu, "BC", VK_FORMAT_BC7_SRGB_BLOCK);
  printFormat(gpu, "ETC2", VK_FORMAT_EAC_R11_UNORM_BLOCK);
  printFormat(gpu, "ASTC", VK_FORMAT_ASTC_4x4_UNORM_BLOCK);
}

void printLimits(const Gpu& gpu) {
  VkPhysicalDeviceProperties first;
  VkPhysicalDeviceRayTracingPipelinePropertiesKHR tracing{S_TYPE(PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR)};
  VkPhysicalDeviceTexelBufferAlignmentProperties texels{S_TYPE(PHYSICAL_DEVICE_TEXEL_BUFFER_ALIGNMENT_PROPERTIES),
                                                        .pNext = &tracing};
  VkPhysicalDeviceVulkan13Properties core{S_TYPE(PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES), .pNext = &texels};
  VkPhysicalDeviceProperties2 second{S_TYPE(PHYSICAL_DEVICE_PROPERTIES_2), .pNext = &core};
  vkGetPhysicalDeviceProperties(gpu.physical, &first);
  vkGetPhysicalDeviceProperties2(gpu.physical, &second);
  for (const VkPhysicalDeviceProperties& each : {first, second.properties}) {
    print("version", {each.apiVersion});
    print("memoryMap", {each.limits.minMemoryMapAlignment});
    print("texelBuffer", {each.limits.minTexelBufferOffsetAlignment});
    print("uniformBuffer", {each.limits.minUniformBufferOffsetAlignment});
    print("storageBuffer", {each.limits.minStorageBufferOffsetAlignment});
    print("atomSize", {each.limits.nonCoherentAtomSize});
  }
  print("texelBuffer", {core.storageTexelBufferOffsetAlignmentBytes, texels.uniformTexelBufferOffsetAlignmentBytes});
  print("shaderBase", {tracing.shaderGroupBaseAlignment});
  print("shaderHandle", {tracing.shaderGroupHandleAlignment});
}

void printMemory(const Gpu& gpu) {
  VkPhysicalDeviceMemoryProperties first;
  VkPhysicalDeviceMemoryProperties2 second{S_TYPE(PHYSICAL_DEVICE_MEMORY_PROPERTIES_2)};
  vkGetPhysicalDeviceMemoryProperties(gpu.physical, &first);
  vkGetPhysicalDeviceMemoryProperties2(gpu.physical, &second);
  for (const auto& each : {first, second.memoryProperties}) {
    print("coherent", {(each.memoryTypes[0].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT) != 0});
  }
  const VkBufferCreateInfo bufferInfo{S_TYPE(BUFFER_CREATE_INFO), .size = kBytes, .usage = kBufferUsage};
  const auto buffer = makeBuffer(gpu);
  const auto image = gpu.create(vkCreateImage, vkDestroyImage, kImageInfo);
  const auto ask = [&]<class Info>(void (*query)(VkDevice, const Info*, VkMemoryRequirements2*),
                                   std::type_identity_t<Info> info) {
    VkMemoryRequirements2 answer{S_TYPE(MEMORY_REQUIREMENTS_2)};
    query(gpu, &info, &answer);
    return answer.memoryRequirements.alignment;
  };
  print("memory", {requirementsOf(gpu, buffer).alignment, requirementsOf(gpu, image).alignment,
                   ask(vkGetBufferMemoryRequirements2, {S_TYPE(BUFFER_MEMORY_REQUIREMENTS_INFO_2), .buffer = buffer}),
                   ask(vkGetImageMemoryRequirements2, {S_TYPE(IMAGE_MEMORY_REQUIREMENTS_INFO_2), .image = image}),
                   ask(vkGetDeviceBufferMemoryRequirements,
                       {S_TYPE(DEVICE_BUFFER_MEMORY_REQUIREMENTS), .pCreateInfo = &bufferInfo}),
                   ask(vkGetDeviceImageMemoryRequirements,
                       {S_TYPE(DEVICE_IMAGE_MEMORY_REQUIREMENTS), .pCreateInfo = &kImageInfo})});
  const auto memory =
      gpu.create(vkAllocateMemory, vkFreeMemory, {S_TYPE(MEMORY_ALLOCATE_INFO), .allocationSize = kBytes});
  print("pointer", {reinterpret_cast<uintptr_t>(mapWords(gpu, memory, 0, kBytes).data())});
}

}  // namespace

CASE("answers", "") {
  const Gpu gpu({.window = false});
  printCompression(gpu);
  printLimits(gpu);
  printMemory(gpu);
}

// Keeps a shader's binary in the file that --out names, as a cache between runs.
CASE("cached-binary", "") {
  const Gpu gpu({.extensions = {"VK_EXT_shader_object"}, .features = &kShaderObjectFeature, .window = false});
  const Kernel kernel(gpu);
  VkShaderCreateInfoEXT info = shaderInfo(VK_SHADER_STAGE_COMPUTE_BIT, spirv::stir_comp, kernel.setLayout.address());
  std::ifstream cache(options().out, std::ios::binary);
  std::vector<char> binary(std::istreambuf_iterator<char>(cache), {});
  if (binary.empty()) {
    size_t size = 1 << 20;
    binary.resize(size);
    CHECK(PROC(gpu, vkGetShaderBinaryDataEXT)(gpu, makeShader(gpu, info), &size, binary.data()));
    std::ofstream(options().out, std::ios::binary).write(binary.data(), size);
    return;
  }
  info.codeType = VK_SHADER_CODE_TYPE_BINARY_EXT;
  info.codeSize = binary.size();
  info.pCode = binary.data();
  VkShaderEXT shader = kGarbage;
  const VkResult result = PROC(gpu, vkCreateShadersEXT)(gpu, 1, &info, nullptr, &shader);
  print("accepted", {result == VK_SUCCESS, shader != nullptr});
  PROC(gpu, vkDestroyShaderEXT)(gpu, shader, nullptr);
}

// Breaks one rule harmlessly.
CASE("invalid", "") { makeFence(Gpu({.window = false}), 0x40); }
