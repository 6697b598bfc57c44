// Making, changing and destroying objects from the host. The first number is the object's id.
#include "machine.h"

namespace {

// Maps the memory for the length of `use`, unless the script keeps it mapped.
void withWords(Machine& m, uint32_t id, const std::function<void(std::span<uint32_t>)>& use) {
  const Memory& memory = m.get<Memory>(id);
  if (!memory.words.empty()) return use(memory.words);
  use(mapWords(m.gpu, memory.handle, 0, Memory::kSize));
  vkUnmapMemory(m.gpu, memory.handle);
}

void allocateMemory(Machine& m, const Operands& n) {
  VkMemoryRequirements requirements = requirementsOf(m.gpu, makeBuffer(m.gpu));
  requirements.size = Memory::kSize;
  m.add<Memory>(n[0], allocate(m.gpu, requirements));
}

void toggleMapping(Machine& m, const Operands& n) {
  Memory& memory = m.get<Memory>(n[0]);
  if (!memory.words.empty()) vkUnmapMemory(m.gpu, memory.handle);
  memory.words = memory.words.empty() ? mapWords(m.gpu, memory.handle, 0, Memory::kSize) : std::span<uint32_t>();
}

// MEMORY FIRST-WORD COUNT SEED
void write(Machine& m, const Operands& n) {
  withWords(m, n[0], [&](auto words) { store(words, pattern(n[3], n[2]), n[1]); });
}

// MEMORY FIRST-WORD COUNT SOURCE-MEMORY: what the device wrote comes back to it through the host.
void relay(Machine& m, const Operands& n) {
  Pixels read;
  withWords(m, n[3], [&](auto words) { read = stirred(words.subspan(n[1], n[2]), 1); });
  withWords(m, n[0], [&](auto words) { store(words, read, n[1]); });
}

// ID MEMORY FIRST-WORD
void createBuffer(Machine& m, const Operands& n) {
  const VkBuffer buffer = m.add<Owned<VkBuffer>>(n[0], makeBuffer(m.gpu));
  requirementsOf(m.gpu, buffer);
  CHECK(vkBindBufferMemory(m.gpu, buffer, m.get<Memory>(n[1]).handle, 4 * n[2]));
}

void createImage(Machine& m, const Operands& n) {
  VkImageCreateInfo info = kImageInfo;
  info.arrayLayers = 2;
  m.add<Image>(n[0], m.gpu, info);
}

// ID IMAGE INDEX
void createLayer(Machine& m, const Operands& n) {
  Layer& layer = m.add<Layer>(n[0], m.get<Image>(n[1]), n[2]);
  layer.view = makeView(m.gpu, layer.image, kFormat, layer.range());
  layer.framebuffer = makeFramebuffer(m.gpu, m.pass, {layer.view});
}

// ID MIRRORED
void createSampler(Machine& m, const Operands& n) {
  const auto mode = n[1] ? VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT : VK_SAMPLER_ADDRESS_MODE_REPEAT;
  m.add<Owned<VkSampler>>(n[0], makeSampler(m.gpu, mode));
}

// ID SALT. It takes the sets of the join kernel, and leaves their last binding unused.
void createKernel(Machine& m, const Operands& n) {
  auto bindings = makeSetLayout(m.gpu, {binding(0, kStorage), binding(1, kStorage), binding(2, kStorage)});
  const Salt salt(n[1]);
  m.add<Kernel>(n[0], m.gpu, spirv::stir_comp, std::move(bindings), &salt.info);
}

// ID FOR-SAMPLING
void allocateSet(Machine& m, const Operands& n) { m.add<Set>(n[0], m.gpu, (n[1] ? m.sample : m.join).set({})); }

// SET BINDING BUFFER
void describeBuffer(Machine& m, const Operands& n) {
  writeSet(m.gpu, m.get<Set>(n[0]).handle, {storage(m.buffer(n[2]))}, n[1]);
}

// SET LAYER SAMPLER
void describeTexture(Machine& m, const Operands& n) {
  writeSet(m.gpu, m.get<Set>(n[0]).handle, {texture(m.get<Layer>(n[1]).view, m.handle<VkSampler>(n[2]))}, 1);
}

// SET BINDING SOURCE-SET
void copyDescriptor(Machine& m, const Operands& n) {
  const VkCopyDescriptorSet copy{S_TYPE(COPY_DESCRIPTOR_SET), .srcSet = m.get<Set>(n[2]).handle,
                                 .srcBinding = n[1],          .dstSet = m.get<Set>(n[0]).handle,
                                 .dstBinding = n[1],          .descriptorCount = 1};
  vkUpdateDescriptorSets(m.gpu, 0, nullptr, 1, &copy);
}

void createQuery(Machine& m, const Operands& n) {
  const VkQueryPoolCreateInfo info{S_TYPE(QUERY_POOL_CREATE_INFO), .queryType = VK_QUERY_TYPE_OCCLUSION,
                                   .queryCount = 1};
  m.add<Owned<VkQueryPool>>(n[0], m.gpu.create(vkCreateQueryPool, vkDestroyQueryPool, info));
}

}  // namespace

Operations objectOperations() {
  return {
      {"memory", allocateMemory},
      {"toggle-mapping", toggleMapping},
      {"write", write},
      {"relay", relay},
      {"buffer", createBuffer},
      {"image", createImage},
      {"layer", createLayer},
      {"sampler", createSampler},
      {"kernel", createKernel},
      {"set", allocateSet},
      {"describe-buffer", describeBuffer},
      {"describe-texture", describeTexture},
      {"copy-descriptor", copyDescriptor},
      {"query", createQuery},
      {"commands", [](Machine& m, const Operands& n) { m.add<Commands>(n[0], m.gpu, VkCommandBufferLevel(n[1])); }},
      {"fence", [](Machine& m, const Operands& n) { m.add<Owned<VkFence>>(n[0], makeFence(m.gpu)); }},
      {"semaphore", [](Machine& m, const Operands& n) { m.add<Owned<VkSemaphore>>(n[0], makeSemaphore(m.gpu)); }},
      {"timeline", [](Machine& m, const Operands& n) { m.add<Owned<VkSemaphore>>(n[0], makeTimeline(m.gpu, n[1])); }},
      {"event", [](Machine& m, const Operands& n) { m.add<Owned<VkEvent>>(n[0], makeEvent(m.gpu)); }},
      {"destroy", [](Machine& m, const Operands& n) { m.destroy(n[0]); }},
  };
}
