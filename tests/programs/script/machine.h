// Runs a script: one operation a line, each a word and some numbers. It checks nothing, as ../script-model.ts writes
// only what is valid.
#pragma once

#include <any>
#include <map>

#include "framework/framework.h"

struct Memory {
  static constexpr VkDeviceSize kSize = 2 * kBytes;

  Owned<VkDeviceMemory> handle;
  // Empty while it is not mapped.
  std::span<uint32_t> words;
};

// One layer of an image, ready to be copied, sampled or drawn to.
struct Layer {
  VkImageSubresourceRange range() const { return {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, index, 1}; }
  VkImageSubresourceLayers subresource() const { return {VK_IMAGE_ASPECT_COLOR_BIT, 0, index, 1}; }

  VkImage image;
  uint32_t index;
  Owned<VkImageView> view;
  Owned<VkFramebuffer> framebuffer;
};

struct Set {
  ~Set() { vkFreeDescriptorSets(gpu, gpu.descriptorPool, 1, &handle); }

  const Gpu& gpu;
  VkDescriptorSet handle;
};

class Machine {
 public:
  Machine();
  ~Machine();

  // Makes the object that the script knows by `id`.
  template <class T, class... Parts>
  T& add(uint32_t id, Parts&&... parts) {
    const std::shared_ptr<T> object(new T{std::forward<Parts>(parts)...});
    objects_[id] = object;
    return *object;
  }
  template <class T>
  T& get(uint32_t id) {
    const auto* object = std::any_cast<std::shared_ptr<T>>(&objects_[id]);
    if (!object) fail("object " + std::to_string(id) + " is missing, or of another kind");
    return **object;
  }
  // Id 0 is the null handle.
  template <class Handle>
  Handle handle(uint32_t id) {
    return id ? Handle(get<Owned<Handle>>(id)) : nullptr;
  }
  VkCommandBuffer cmd(uint32_t id) { return get<Commands>(id); }
  VkBuffer buffer(uint32_t id) { return handle<VkBuffer>(id); }
  void destroy(uint32_t id) { objects_.erase(id); }

  Gpu gpu;
  Screen screen{gpu};
  Kernel join = joinKernel(gpu), sample = sampleKernel(gpu);
  Owned<VkRenderPass> pass = makeRenderPass(gpu);
  Owned<VkPipeline> paint = makePipeline(gpu, GraphicsState(gpu, sample.layout, pass).info);
  Owned<VkPipeline> textured =
      makePipeline(gpu, GraphicsState(gpu, sample.layout, pass, spirv::cover_vert, spirv::texture_frag).info);

 private:
  std::map<uint32_t, std::any> objects_;
};

using Operands = std::array<uint32_t, 8>;
using Operations = std::map<std::string, void (*)(Machine&, const Operands&)>;

Operations objectOperations();
Operations commandOperations();
Operations queueOperations();
