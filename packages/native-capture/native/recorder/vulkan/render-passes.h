#pragma once

#include <vector>

#include "recorder/handle-table.h"

namespace carbon::vulkan {

/** Which kinds of attachment a subpass has, which decides the pipeline state that it needs. */
struct AttachmentUse {
  bool color = false;
  bool depthStencil = false;
  /** It has a list of colour attachments, even if all are unused. */
  bool listsColor = false;
};

struct RenderPassState : ObjectState {
  std::vector<AttachmentUse> subpasses;
};

}  // namespace carbon::vulkan
