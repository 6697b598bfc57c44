// Ways in which a host writes to mapped memory.
#include <sys/mman.h>
#include <unistd.h>

#include "framework/framework.h"

// Short runs that straddle pages and words, through a mapping that stays.
CASE("memory-persistent", "") {
  Gpu gpu;
  Screen screen(gpu);
  Pixels model = pattern(1);
  const Buffer data(gpu, model);
  for (uint32_t frame : frames()) {
    for (std::span<uint32_t> words : {data.words, std::span(model)}) {
      paint(words, patch(frame), frame);
      const auto bytes = std::as_writable_bytes(words);
      std::memset(&bytes[4096 - 3], int(frame), 9);
      bytes[0] = bytes[kBytes - 2] = std::byte(frame + 1);
    }
    screen.show(data, model);
  }
}

CASE("memory-random-writes", "random") {
  constexpr uint32_t kSlices = 16;
  Gpu gpu;
  Screen screen(gpu);
  const Kernel join = joinKernel(gpu);
  Pixels model = pattern(options().seed, kSlices * kWords);
  const Buffer data(gpu, model), result(gpu);
  std::vector<VkDescriptorSet> sets;
  for (uint32_t slice = 0; slice < kSlices; slice++) {
    sets.push_back(join.set({storage(result), storage(result), storage(data, slice * kBytes, kBytes)}));
  }
  uint32_t draws = 0;
  const auto below = [&](uint32_t limit) { return stir(stir(draws++, options().seed), 0) % limit; };
  for (uint32_t frame : frames()) {
    for (uint32_t runs = below(40); runs > 0; runs--) {
      const uint32_t length = 1 + below(1u << below(14)), start = below(kSlices * kBytes - length + 1),
                     value = below(256);
      for (uint32_t* words : {data.words.data(), model.data()})
        std::memset(reinterpret_cast<char*>(words) + start, value, length);
    }
    Pixels expected(kWords, frame);
    fillWords(screen.cmd(), result, frame);
    for (uint32_t slice = 0; slice < kSlices; slice++) {
      join.dispatch(screen.cmd(), sets[slice], slice);
      expected = joined(expected, Words(model).subspan(slice * kWords, kWords), slice);
    }
    screen.show(result, expected);
  }
}

// The kernel does the writing, and answers a protected page with EFAULT instead of a signal.
CASE("memory-read-syscall", "") {
  Gpu gpu;
  Screen screen(gpu);
  Pixels model = pattern(1);
  const Buffer data(gpu, model);
  const int file = memfd_create("pixels", MFD_CLOEXEC);
  for (uint32_t frame : frames()) {
    const Pixels fresh = pattern(frame + 2, 1500);
    const size_t first = frame * 701 % (kWords - fresh.size());
    const ssize_t bytes = 4 * fresh.size();
    expect(pwrite(file, fresh.data(), bytes, 0) == bytes && lseek(file, 0, SEEK_SET) == 0, "cannot write a file");
    expect(read(file, &data.words[first], bytes) == bytes, "read() into a mapping failed");
    store(model, fresh, first);
    screen.show(data, model);
    expect(pwrite(file, data.words.data(), kBytes, 0) == kBytes, "write() from a mapping failed");
  }
  close(file);
}

// Treats its memory as if it were not coherent: every write is flushed, and every read invalidated.
CASE("memory-flush", "") {
  // The largest nonCoherentAtomSize that Vulkan allows.
  constexpr uint32_t kAtom = 256, kMappedAt = 3 * kAtom;
  Gpu gpu;
  Screen screen(gpu);
  const Kernel kernel(gpu);
  const Buffer data(gpu, kMappedAt + kBytes), result(gpu);
  const auto words = mapWords(gpu, data.memory, kMappedAt, kBytes), output = mapWords(gpu, result.memory, 0, kBytes);
  const auto range = [](VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size) {
    return VkMappedMemoryRange{S_TYPE(MAPPED_MEMORY_RANGE), .memory = memory, .offset = offset, .size = size};
  };
  Pixels model = pattern(1);
  store(words, model);
  const auto everything = range(data.memory, kMappedAt, VK_WHOLE_SIZE),
             results = range(result.memory, 0, VK_WHOLE_SIZE);
  CHECK(vkFlushMappedMemoryRanges(gpu, 1, &everything));
  const VkDescriptorSet set = kernel.set({storage(result), storage(data, kMappedAt)});
  for (uint32_t frame : frames()) {
    VkMappedMemoryRange written[2];
    for (uint32_t half = 0; half < 2; half++) {
      const uint32_t offset = (32 * half + frame * 5 % 30) * kAtom;
      for (std::span<uint32_t> target : {words, std::span(model)})
        store(target, pattern(frame + 2, kAtom / 2), offset / 4);
      written[half] = range(data.memory, kMappedAt + offset, 2 * kAtom);
    }
    CHECK(vkFlushMappedMemoryRanges(gpu, 2, written));
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(result, stirred(model, frame));
    CHECK(vkInvalidateMappedMemoryRanges(gpu, 1, &results));
    expect(std::ranges::equal(output, stirred(model, frame)), "an invalidated range is stale");
  }
}

// Maps a different, unaligned part in each frame, and unmaps it before the device reads.
CASE("memory-map-offsets", "") {
  Gpu gpu;
  Screen screen(gpu);
  Pixels model = pattern(1);
  const Buffer data(gpu, model);
  vkUnmapMemory(gpu, data.memory);
  for (uint32_t frame : frames()) {
    const uint32_t first = 1 + frame * 509 % 2900;
    const auto words = mapWords(gpu, data.memory, 4 * first, 4 * 1111);
    expect((reinterpret_cast<uintptr_t>(words.data()) - 4 * first) % 64 == 0, "a mapping breaks minMemoryMapAlignment");
    for (uint32_t i = 0; i < words.size(); i++) {
      expect(words[i] == model[first + i], "a new mapping has lost earlier writes");
      words[i] = model[first + i] = stir(words[i], frame);
    }
    vkUnmapMemory(gpu, data.memory);
    screen.show(data, model);
  }
}

CASE("memory-map2", "needs-1.4") {
  Gpu gpu({.version = VK_API_VERSION_1_4});
  Screen screen(gpu);
  Pixels model = pattern(1);
  const Buffer data(gpu, model);
  for (uint32_t frame : frames()) {
    const VkMemoryUnmapInfo unmap{S_TYPE(MEMORY_UNMAP_INFO), .memory = data.memory};
    CHECK(PROC(gpu, vkUnmapMemory2)(gpu, &unmap));
    const uint32_t first = frame * 300 % 3000;
    const VkMemoryMapInfo map{S_TYPE(MEMORY_MAP_INFO), .memory = data.memory, .offset = 4 * first,
                              .size = VK_WHOLE_SIZE};
    void* mapped = kGarbage;
    CHECK(PROC(gpu, vkMapMemory2)(gpu, &map, &mapped));
    store({static_cast<uint32_t*>(mapped), 1000}, pattern(frame + 2, 1000));
    store(model, pattern(frame + 2, 1000), first);
    screen.show(data, model);
  }
}

// 10,000 map/unmap pairs, each of all 256 MiB, spread over the frames.
CASE("memory-map-churn", "") {
  constexpr uint32_t kPairs = 10'000, kSize = 256 << 20, kRowStride = kSize / kSide / 4;
  Gpu gpu;
  Screen screen(gpu);
  const Buffer data(gpu, kSize), gathered(gpu);
  Pixels model(kWords);
  std::vector<VkBufferCopy> rows;
  const auto initial = mapWords(gpu, data.memory, 0, kSize);
  for (uint32_t row = 0; row < kSide; row++) {
    store(initial, Pixels(kSide), row * kRowStride);
    rows.push_back({4 * row * kRowStride, 4 * row * kSide, 4 * kSide});
  }
  vkUnmapMemory(gpu, data.memory);
  uint32_t pair = 0;
  for (uint32_t frame : frames()) {
    do {
      const uint32_t i = pair * 67 % kWords;
      mapWords(gpu, data.memory, 0, kSize)[i / kSide * kRowStride + i % kSide] = model[i] = stir(pair, 0);
      vkUnmapMemory(gpu, data.memory);
    } while (++pair < uint64_t{kPairs} * (frame + 1) / options().frames);
    vkCmdCopyBuffer(screen.cmd(), data, gathered, rows.size(), rows.data());
    barrier(screen.cmd());
    screen.show(gathered, model);
  }
}

// Each frame's memory is written before anything is bound to it, and freed while still mapped.
CASE("memory-freed-while-mapped", "") {
  Gpu gpu;
  Screen screen(gpu);
  const auto filled = [&](uint32_t seed) {
    auto memory = allocate(gpu, requirementsOf(gpu, makeBuffer(gpu)));
    store(mapWords(gpu, memory, 0, kBytes), pattern(seed));
    return memory;
  };
  auto memory = filled(0);
  for (uint32_t frame : frames()) {
    auto next = filled(frame + 1);
    auto buffer = makeBuffer(gpu);
    CHECK(vkBindBufferMemory(gpu, buffer, memory, 0));
    screen.show(buffer, pattern(frame));
    buffer.reset();
    memory = std::move(next);
  }
}

// The program writes through its own pointer, and never calls vkMapMemory.
CASE("memory-imported", "") {
  constexpr auto kKind = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
  constexpr size_t kSize = 1 << 16;
  const std::unique_ptr<void, void (*)(void*)> host(std::aligned_alloc(kSize, kSize), std::free);
  const std::span words(static_cast<uint32_t*>(host.get()), kSize / 4);
  Pixels model = pattern(1);
  store(words, pattern(1, words.size()));

  Gpu gpu({.extensions = {"VK_EXT_external_memory_host"}});
  Screen screen(gpu);
  VkMemoryHostPointerPropertiesEXT properties{S_TYPE(MEMORY_HOST_POINTER_PROPERTIES_EXT)};
  CHECK(PROC(gpu, vkGetMemoryHostPointerPropertiesEXT)(gpu, kKind, host.get(), &properties));
  const VkImportMemoryHostPointerInfoEXT import{S_TYPE(IMPORT_MEMORY_HOST_POINTER_INFO_EXT), .handleType = kKind,
                                                .pHostPointer = host.get()};
  const auto memory = allocate(gpu, {.size = kSize, .memoryTypeBits = properties.memoryTypeBits}, &import);
  const VkExternalMemoryBufferCreateInfo external{S_TYPE(EXTERNAL_MEMORY_BUFFER_CREATE_INFO), .handleTypes = kKind};
  const auto buffer = makeBuffer(gpu, kBytes, kBufferUsage, &external);
  CHECK(vkBindBufferMemory(gpu, buffer, memory, 0));
  const Kernel kernel(gpu);
  const VkDescriptorSet set = kernel.set({storage(buffer), storage(buffer)});
  for (uint32_t frame : frames()) {
    paint(words, patch(frame), frame);
    paint(model, patch(frame), frame);
    kernel.dispatch(screen.cmd(), set, frame);
    model = stirred(model, frame);
    screen.show(buffer, model);
    expect(std::ranges::equal(words.first(kWords), model), "the device's writes did not reach the host's allocation");
  }
}
