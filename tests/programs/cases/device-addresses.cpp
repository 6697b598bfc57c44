// Buffers that a shader reaches only by address. Addresses change from run to run, and some point inside a buffer.
#include "framework/framework.h"

namespace {

constexpr VkBufferUsageFlags kAddressed = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
constexpr VkPhysicalDeviceBufferDeviceAddressFeatures kFeature{S_TYPE(PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES),
                                                               .bufferDeviceAddress = true};

Needs addresses() { return {.core = {.shaderInt64 = true}, .features = &kFeature}; }

void storeAddress(std::span<uint32_t> words, size_t firstWord, VkDeviceAddress address) {
  std::memcpy(&words[firstWord], &address, sizeof address);
}

}  // namespace

// Each frame reads what the one before wrote, both through addresses.
CASE("address-push-constants", "") {
  Gpu gpu(addresses());
  Screen screen(gpu);
  const Kernel kernel(gpu, spirv::address_push_comp, {});
  const Buffer buffers[]{{gpu, pattern(1, 2 * kWords), kAddressed}, Buffer(gpu, 2 * kBytes, kAddressed)};
  Pixels model(buffers[0].words.begin() + kWords, buffers[0].words.end());
  for (uint32_t frame : frames()) {
    const Buffer& target = buffers[1 - frame % 2];
    push(screen.cmd(), kernel.layout, std::array{target.address + kBytes, buffers[frame % 2].address + kBytes}, 8);
    kernel.dispatch(screen.cmd(), nullptr, frame);
    model = stirred(model, frame);
    screen.show(target, model, kBytes);
  }
}

CASE("address-specialisation", "") {
  Gpu gpu(addresses());
  Screen screen(gpu);
  const Buffer source(gpu, pattern(1, kWords + 64), kAddressed), result(gpu);
  const uint64_t data[]{666, source.address + 256};
  const VkSpecializationMapEntry entry{0, 8, 8};
  const VkSpecializationInfo constants{1, &entry, sizeof data, data};
  const Kernel kernel(gpu, spirv::address_constant_comp, makeSetLayout(gpu, {binding(0, kStorage)}), &constants);
  const VkDescriptorSet set = kernel.set({storage(result)});
  const auto words = source.words.last(kWords);
  for (uint32_t frame : frames()) {
    paint(words, patch(frame), frame + 2);
    kernel.dispatch(screen.cmd(), set, 0);
    screen.show(result, stirred(words, 0));
  }
}

// A table holds the address of a link, which holds the address of the data. The link is changed every second
// frame, by turns through a mapping, vkCmdUpdateBuffer and a copy from a staging buffer. The data is new each time.
CASE("address-in-buffers", "") {
  Gpu gpu(addresses());
  Screen screen(gpu);
  const Kernel kernel(gpu, spirv::address_chain_comp, makeSetLayout(gpu, {binding(0, kStorage), binding(1, kStorage)}));
  const Buffer table(gpu, Pixels(2)), link(gpu, Pixels(8), kAddressed), result(gpu);
  storeAddress(table.words, 0, link.address + 16);
  const VkDescriptorSet set = kernel.set({storage(result), storage(table)});
  std::optional<Buffer> data;
  for (uint32_t frame : frames()) {
    if (frame % 2 == 0) {
      data.emplace(gpu, pattern(frame, kWords + 64 * (frame % 50)), kAddressed);
      const VkDeviceAddress address = data->address + 256 * (frame % 50);
      if (frame % 6 == 0) {
        storeAddress(link.words, 4, address);
      } else if (frame % 6 == 2) {
        runNow(gpu, [&](VkCommandBuffer cmd) { vkCmdUpdateBuffer(cmd, link, 16, sizeof address, &address); });
      } else {
        const Buffer staging(gpu, Pixels(2));
        storeAddress(staging.words, 0, address);
        runNow(gpu, [&](VkCommandBuffer cmd) { copyWords(cmd, staging, link, 2, 0, 4); });
      }
    }
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, stirred(data->words.last(kWords), frame));
  }
}

// The host moves a pointer within one buffer, so only the low bytes of the stored address ever change.
CASE("address-partly-rewritten", "") {
  Gpu gpu(addresses());
  Screen screen(gpu);
  const Kernel kernel(gpu, spirv::address_chain_comp, makeSetLayout(gpu, {binding(0, kStorage), binding(1, kStorage)}));
  const Buffer table(gpu, Pixels(4), kAddressed), data(gpu, pattern(1, 2 * kWords), kAddressed), result(gpu);
  storeAddress(table.words, 0, table.address + 8);
  const VkDescriptorSet set = kernel.set({storage(result), storage(table)});
  for (uint32_t frame : frames()) {
    const uint32_t first = frame * 28 % kWords;
    storeAddress(table.words, 2, data.address + 4 * first);
    kernel.dispatch(screen.cmd(), set, 0);
    screen.show(result, stirred(data.words.subspan(first, kWords), 0));
  }
}
