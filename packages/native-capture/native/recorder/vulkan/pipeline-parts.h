#pragma once

#include <algorithm>

#include "vulkan/types.h"

namespace carbon::vulkan {

/** Which pointers of a graphics pipeline's description count. The others may hold garbage. */
struct PipelineParts {
  const VkPipelineDynamicStateCreateInfo* dynamic = nullptr;
  bool stages, vertexInput, inputAssembly, tessellation, viewport, rasterization, multisample, depthStencil, colorBlend;
  bool blendAttachments;

  bool isStatic(VkDynamicState state) const {
    return !dynamic ||
           !std::count(dynamic->pDynamicStates, dynamic->pDynamicStates + dynamic->dynamicStateCount, state);
  }
};

}  // namespace carbon::vulkan
