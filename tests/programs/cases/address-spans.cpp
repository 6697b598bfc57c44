#include "framework/framework.h"

// A table leads to a link that a shader stores, and that to a span whose end lies one past its buffer. Every buffer
// fills its allocation, so a driver may well put the next one's start at that very address. The spans take turns, and
// a buffer that nothing reads comes and goes.
CASE("address-spans", "for-cuts") {
  constexpr VkBufferUsageFlags kAddressed = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
  const VkPhysicalDeviceBufferDeviceAddressFeatures feature{S_TYPE(PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES),
                                                            .bufferDeviceAddress = true};
  Gpu gpu({.core = {.shaderInt64 = true}, .features = &feature});
  Screen screen(gpu);
  const Kernel storing(gpu, spirv::address_store_comp, {});
  const Kernel reading(gpu, spirv::address_span_comp, makeSetLayout(gpu, {binding(0, kStorage), binding(1, kStorage)}));
  const Buffer table(gpu, Pixels(2)), link(gpu, kBytes, kAddressed), spans(gpu, Pixels(kWords), kAddressed),
      result(gpu);
  std::memcpy(table.words.data(), &link.address, 8);
  const VkDescriptorSet set = reading.set({storage(result), storage(table)});
  std::optional<Buffer> data[3], unused;
  uint32_t shown = 0;
  for (uint32_t frame : frames()) {
    unused.emplace(gpu, kBytes * (1 + frame % 2), kAddressed);
    for (uint32_t at = 0; at < 3; at++) {
      if (frame > 0 && at != (frame / 2 + 1) % 3) continue;
      const Buffer& made = data[at].emplace(gpu, pattern(frame * 3 + at), kAddressed);
      const VkDeviceAddress span[]{made.address, made.address + kBytes};
      std::memcpy(&spans.words[4 * at], span, sizeof span);
    }
    if (frame % 2 == 0) {
      shown = frame / 2 % 3;
      push(screen.cmd(), storing.layout, std::array{link.address, spans.address + 16 * shown}, 8);
      storing.dispatch(screen.cmd(), nullptr, 0, kGroupSize);
    }
    reading.dispatch(screen.cmd(), set, frame);
    screen.show(result, stirred(data[shown]->words, kWords + frame));
  }
}

// A record with no padding has its address at offset 4. The device copies it to where a shader reads it.
CASE("address-packed", "for-cuts") {
  constexpr VkBufferUsageFlags kAddressed = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
  const VkPhysicalDeviceVulkan12Features features{S_TYPE(PHYSICAL_DEVICE_VULKAN_1_2_FEATURES),
                                                  .scalarBlockLayout = true, .bufferDeviceAddress = true};
  Gpu gpu({.core = {.shaderInt64 = true}, .features = &features});
  Screen screen(gpu);
  const Kernel kernel(gpu, spirv::address_chain_comp, makeSetLayout(gpu, {binding(0, kStorage), binding(1, kStorage)}));
  const Buffer table(gpu, Pixels(2)), record(gpu, Pixels(4)), link(gpu, 8, kAddressed), result(gpu);
  const Buffer data(gpu, pattern(1, 2 * kWords), kAddressed);
  std::memcpy(table.words.data(), &link.address, 8);
  const VkDescriptorSet set = kernel.set({storage(result), storage(table)});
  for (uint32_t frame : frames()) {
    const uint32_t first = frame / 5 * 100 % kWords;
    const VkDeviceAddress address = data.address + 4 * first;
    std::memcpy(&record.words[1], &address, 8);
    if (frame % 5 == 0) copyWords(screen.cmd(), record, link, 2, 1);
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, stirred(data.words.subspan(first, kWords), frame));
  }
}
