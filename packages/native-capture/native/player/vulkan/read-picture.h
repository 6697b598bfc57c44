#pragma once

#include "player/vulkan/own-work.h"

namespace carbon::vulkan {

/** Hands `send` what an image holds once the queue's work is done. The image keeps its layout. */
void readPicture(const Device& device, VkQueue queue, ImageSlice slice, VkSampleCountFlagBits samples,
                 void (Session::*send)(const Picture&));

}  // namespace carbon::vulkan
