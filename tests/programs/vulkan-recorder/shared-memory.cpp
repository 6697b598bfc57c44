// Memory that two devices share by file descriptor. To each, the other's writes come from outside the API.
#include "framework/framework.h"

namespace {

constexpr auto kKind = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;

struct Side {
  Side(const Gpu& gpu, const void* origin, VkExternalMemoryHandleTypeFlags kind = kKind)
      : external{S_TYPE(EXTERNAL_MEMORY_BUFFER_CREATE_INFO), .handleTypes = kind},
        buffer(makeBuffer(gpu, kBytes, kBufferUsage, &external)) {
    memory = allocate(gpu, requirementsOf(gpu, buffer), origin);
    CHECK(vkBindBufferMemory(gpu, buffer, memory, 0));
  }

  const VkExternalMemoryBufferCreateInfo external;
  Owned<VkDeviceMemory> memory;
  Owned<VkBuffer> buffer;
};

// The writer fills the memory at first, and changes it before every other frame.
void share(bool importerShows, bool hostWrites = false) {
  Gpu shower({.extensions = {"VK_KHR_external_memory_fd"}});
  Gpu writer({.extensions = {"VK_KHR_external_memory_fd"}, .window = false});
  Screen screen(shower);
  const Gpu &exporter = importerShows ? writer : shower, &importer = importerShows ? shower : writer;
  const VkExportMemoryAllocateInfo exporting{S_TYPE(EXPORT_MEMORY_ALLOCATE_INFO), .handleTypes = kKind};
  const Side exported(exporter, &exporting);
  const VkMemoryGetFdInfoKHR which{S_TYPE(MEMORY_GET_FD_INFO_KHR), .memory = exported.memory, .handleType = kKind};
  VkImportMemoryFdInfoKHR importing{S_TYPE(IMPORT_MEMORY_FD_INFO_KHR), .handleType = kKind};
  CHECK(PROC(exporter, vkGetMemoryFdKHR)(exporter, &which, &importing.fd));
  const Side imported(importer, &importing);
  const Side &shown = importerShows ? imported : exported, &written = importerShows ? exported : imported;

  const Buffer stamped(shower);
  const auto mapped = hostWrites ? mapWords(writer, written.memory, 0, kBytes) : std::span<uint32_t>();
  Pixels model(kWords);
  for (uint32_t frame : frames()) {
    if (frame % 2 == 0) {
      const uint32_t count = frame ? 500 : kWords, first = frame * 333 % 3500;
      if (hostWrites)
        store(mapped, Pixels(count, stir(0, frame)), first);
      else
        runNow(writer, [&](VkCommandBuffer cmd) { fillWords(cmd, written.buffer, stir(0, frame), count, first); });
      store(model, Pixels(count, stir(0, frame)), first);
    }
    // No picture may be the same as the one before, or the window cannot be seen to change.
    copyWords(screen.cmd(), shown.buffer, stamped);
    fillWords(screen.cmd(), stamped, stir(1, frame), 1);
    model[0] = stir(1, frame);
    screen.show(stamped, model);
  }
}

// Two devices with one buffer's memory. The first shows it.
struct Pair {
  explicit Pair(std::vector<const char*> extensions = {"VK_KHR_external_memory_fd"})
      : shower({.extensions = extensions, .features = &kTimelineFeature}),
        writer({.extensions = extensions, .window = false}) {}

  const VkImportMemoryFdInfoKHR* import() {
    const VkMemoryGetFdInfoKHR which{S_TYPE(MEMORY_GET_FD_INFO_KHR), .memory = written.memory, .handleType = kKind};
    CHECK(PROC(writer, vkGetMemoryFdKHR)(writer, &which, &importing.fd));
    return &importing;
  }

  // Changes the shared words in place, and shows them.
  void stirAndShow(uint32_t filling, uint32_t seed) { stirAndShow(Pixels(kWords, filling), seed); }
  void stirAndShow(Words before, uint32_t seed) {
    kernel.dispatch(screen.cmd(), set, seed);
    screen.show(shown.buffer, stirred(before, seed));
  }

  const Gpu shower, writer;
  Screen screen{shower};
  const VkExportMemoryAllocateInfo exporting{S_TYPE(EXPORT_MEMORY_ALLOCATE_INFO), .handleTypes = kKind};
  VkImportMemoryFdInfoKHR importing{S_TYPE(IMPORT_MEMORY_FD_INFO_KHR), .handleType = kKind};
  const Side written{writer, &exporting}, shown{shower, import()};
  const Kernel kernel{shower};
  const VkDescriptorSet set = kernel.set({storage(shown.buffer), storage(shown.buffer)});
};

}  // namespace

CASE("imported-by-descriptor", "") { share(true); }
CASE("exported-by-descriptor", "") { share(false); }
CASE("exported-and-mapped", "") { share(true, true); }

// The writer puts back the same words each time, which the other device has changed meanwhile.
CASE("shared-and-restored", "") {
  Pair pair;
  for (uint32_t frame : frames()) {
    runNow(pair.writer, [&](VkCommandBuffer cmd) { fillWords(cmd, pair.written.buffer, 7); });
    pair.stirAndShow(7, frame);
  }
}

// The device that shows always has unrelated work that it has not waited for.
CASE("shared-with-work-in-flight", "") {
  Pair pair;
  const Buffer other(pair.shower);
  const Commands work(pair.shower);
  fillWords(work.begin(VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT), other, 1);
  work.end();
  for (uint32_t frame : frames()) {
    submit(pair.shower, {work});
    runNow(pair.writer, [&](VkCommandBuffer cmd) { fillWords(cmd, pair.written.buffer, frame); });
    pair.stirAndShow(frame, frame);
  }
}

// The work that uses the memory is submitted first, and waits for the host to say that the other device has written.
CASE("shared-with-held-work", "") {
  Pair pair;
  const auto written = makeTimeline(pair.shower);
  const Commands work(pair.shower);
  for (uint32_t frame : frames()) {
    pair.kernel.dispatch(work.begin(), pair.set, frame);
    work.end();
    submit(pair.shower, {.commands = work, .wait = written, .waitValue = frame + 1});
    runNow(pair.writer, [&](VkCommandBuffer cmd) { fillWords(cmd, pair.written.buffer, frame); });
    signalTimeline(pair.shower, written, frame + 1);
    pair.stirAndShow(stirred(Pixels(kWords, frame), frame), frame);
  }
}

// Only a shared semaphore orders the two devices.
static void handOverBy(VkExternalSemaphoreHandleTypeFlagBits kind) {
  Pair pair({"VK_KHR_external_memory_fd", "VK_KHR_external_semaphore_fd"});
  const VkExportSemaphoreCreateInfo exporting{S_TYPE(EXPORT_SEMAPHORE_CREATE_INFO), .handleTypes = kind};
  const auto signalled =
      pair.writer.create(vkCreateSemaphore, vkDestroySemaphore, {S_TYPE(SEMAPHORE_CREATE_INFO), .pNext = &exporting});
  const auto awaited = makeSemaphore(pair.shower);
  const bool once = kind == VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;
  const auto pass = [&] {
    const VkSemaphoreGetFdInfoKHR which{S_TYPE(SEMAPHORE_GET_FD_INFO_KHR), .semaphore = signalled, .handleType = kind};
    VkImportSemaphoreFdInfoKHR importing{S_TYPE(IMPORT_SEMAPHORE_FD_INFO_KHR), .semaphore = awaited,
                                         .flags = VkFlags(once ? 0 : VK_SEMAPHORE_IMPORT_TEMPORARY_BIT),
                                         .handleType = kind};
    CHECK(PROC(pair.writer, vkGetSemaphoreFdKHR)(pair.writer, &which, &importing.fd));
    CHECK(PROC(pair.shower, vkImportSemaphoreFdKHR)(pair.shower, &importing));
  };
  if (once) pass();
  const Commands work(pair.writer);
  for (uint32_t frame : frames()) {
    fillWords(work.begin(), pair.written.buffer, frame);
    work.end();
    submit(pair.writer, {.commands = work, .signal = signalled});
    if (!once) pass();
    submit(pair.shower, {.wait = awaited});
    barrier(pair.screen.cmd());
    pair.stirAndShow(frame, frame);
    CHECK(vkQueueWaitIdle(pair.writer.queue));
  }
}

CASE("shared-semaphore", "") { handOverBy(VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT); }
CASE("semaphore-sync-file", "") { handOverBy(VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT); }

// The host learns through one device's fence that the other's work is done.
CASE("fence-sync-file", "") {
  constexpr auto kSyncFile = VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT;
  Pair pair({"VK_KHR_external_memory_fd", "VK_KHR_external_fence_fd"});
  const VkExportFenceCreateInfo exporting{S_TYPE(EXPORT_FENCE_CREATE_INFO), .handleTypes = kSyncFile};
  const auto signalled =
      pair.writer.create(vkCreateFence, vkDestroyFence, {S_TYPE(FENCE_CREATE_INFO), .pNext = &exporting});
  const auto awaited = makeFence(pair.shower);
  const Commands work(pair.writer);
  for (uint32_t frame : frames()) {
    fillWords(work.begin(), pair.written.buffer, frame);
    work.end();
    submit(pair.writer, {.commands = work, .fence = signalled});
    const VkFenceGetFdInfoKHR which{S_TYPE(FENCE_GET_FD_INFO_KHR), .fence = signalled, .handleType = kSyncFile};
    VkImportFenceFdInfoKHR importing{S_TYPE(IMPORT_FENCE_FD_INFO_KHR), .fence = awaited,
                                     .flags = VK_FENCE_IMPORT_TEMPORARY_BIT, .handleType = kSyncFile};
    CHECK(PROC(pair.writer, vkGetFenceFdKHR)(pair.writer, &which, &importing.fd));
    CHECK(PROC(pair.shower, vkImportFenceFdKHR)(pair.shower, &importing));
    waitAndReset(pair.shower, awaited);
    pair.stirAndShow(frame, frame);
  }
}

// The device that shows never gives the image a layout: it acquires it in the one that the other left it in.
CASE("shared-image", "") {
  const Gpu shower({.extensions = {"VK_KHR_external_memory_fd"}});
  const Gpu writer({.extensions = {"VK_KHR_external_memory_fd"}, .window = false});
  Screen screen(shower);
  const VkExternalMemoryImageCreateInfo external{S_TYPE(EXTERNAL_MEMORY_IMAGE_CREATE_INFO), .handleTypes = kKind};
  VkImageCreateInfo info = kImageInfo;
  info.pNext = &external;
  const auto written = writer.create(vkCreateImage, vkDestroyImage, info),
             shown = shower.create(vkCreateImage, vkDestroyImage, info);
  const VkExportMemoryAllocateInfo exporting{S_TYPE(EXPORT_MEMORY_ALLOCATE_INFO), .handleTypes = kKind};
  const auto exported = allocate(writer, requirementsOf(writer, written), &exporting);
  const VkMemoryGetFdInfoKHR which{S_TYPE(MEMORY_GET_FD_INFO_KHR), .memory = exported, .handleType = kKind};
  VkImportMemoryFdInfoKHR importing{S_TYPE(IMPORT_MEMORY_FD_INFO_KHR), .handleType = kKind};
  CHECK(PROC(writer, vkGetMemoryFdKHR)(writer, &which, &importing.fd));
  const auto imported = allocate(shower, requirementsOf(shower, shown), &importing);
  CHECK(vkBindImageMemory(writer, written, exported, 0));
  CHECK(vkBindImageMemory(shower, shown, imported, 0));
  constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
  const auto handOver = [](VkCommandBuffer cmd, VkImage image, uint32_t from, uint32_t to) {
    constexpr VkAccessFlags kAny = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    constexpr VkPipelineStageFlags kAll = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkImageMemoryBarrier transfer{
        VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, nullptr, kAny, kAny, kGeneral, kGeneral, from, to, image, kColorRange};
    vkCmdPipelineBarrier(cmd, kAll, kAll, 0, 0, nullptr, 0, nullptr, 1, &transfer);
  };
  const Buffer source(writer, pattern(0)), result(shower);
  const VkBufferImageCopy whole{.imageSubresource = kColorLayer, .imageExtent = kExtent};
  for (uint32_t frame : frames()) {
    store(source.words, pattern(frame));
    runNow(writer, [&](VkCommandBuffer cmd) {
      transition(cmd, written, VK_IMAGE_LAYOUT_UNDEFINED, kGeneral);
      vkCmdCopyBufferToImage(cmd, source, written, kGeneral, 1, &whole);
      handOver(cmd, written, 0, VK_QUEUE_FAMILY_EXTERNAL);
    });
    handOver(screen.cmd(), shown, VK_QUEUE_FAMILY_EXTERNAL, 0);
    vkCmdCopyImageToBuffer(screen.cmd(), shown, kGeneral, result, 1, &whole);
    handOver(screen.cmd(), shown, 0, VK_QUEUE_FAMILY_EXTERNAL);
    barrier(screen.cmd());
    screen.show(result, pattern(frame));
  }
}

// Both devices import the same host memory.
CASE("shared-host-memory", "") {
  constexpr auto kHost = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
  alignas(4096) static uint32_t words[kWords];
  const Gpu shower({.extensions = {"VK_EXT_external_memory_host"}});
  const Gpu writer({.extensions = {"VK_EXT_external_memory_host"}, .window = false});
  Screen screen(shower);
  const VkImportMemoryHostPointerInfoEXT importing{S_TYPE(IMPORT_MEMORY_HOST_POINTER_INFO_EXT), .handleType = kHost,
                                                   .pHostPointer = words};
  const Side written(writer, &importing, kHost), shown(shower, &importing, kHost);
  const Kernel kernel(shower);
  const VkDescriptorSet set = kernel.set({storage(shown.buffer), storage(shown.buffer)});
  for (uint32_t frame : frames()) {
    runNow(writer, [&](VkCommandBuffer cmd) { fillWords(cmd, written.buffer, frame / 2); });
    kernel.dispatch(screen.cmd(), set, frame);
    screen.show(shown.buffer, stirred(Pixels(kWords, frame / 2), frame));
  }
}

CASE("imported-by-its-own-device", "") {
  const Gpu gpu({.extensions = {"VK_KHR_external_memory_fd", "VK_EXT_external_memory_host"}, .window = false});
  const VkExportMemoryAllocateInfo exporting{S_TYPE(EXPORT_MEMORY_ALLOCATE_INFO), .handleTypes = kKind};
  const Side exported(gpu, &exporting);
  const VkMemoryGetFdInfoKHR which{S_TYPE(MEMORY_GET_FD_INFO_KHR), .memory = exported.memory, .handleType = kKind};
  VkImportMemoryFdInfoKHR ofFile{S_TYPE(IMPORT_MEMORY_FD_INFO_KHR), .handleType = kKind};
  CHECK(PROC(gpu, vkGetMemoryFdKHR)(gpu, &which, &ofFile.fd));
  const Side imported(gpu, &ofFile);

  constexpr auto kHost = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
  alignas(4096) static uint32_t words[2 * kWords];
  const auto import = [&](size_t first) {
    const VkImportMemoryHostPointerInfoEXT ofHost{S_TYPE(IMPORT_MEMORY_HOST_POINTER_INFO_EXT), .handleType = kHost,
                                                  .pHostPointer = words + first};
    return allocate(gpu, {kBytes, 4096, 1}, &ofHost);
  };
  import(0);
  const auto low = import(0), high = import(kWords), middle = import(kWords / 2);
}

// Shared memory changes while a second queue has work that the program has not waited for. It needs discrete-driver.
CASE("shared-with-two-queues", "") {
  const char* extension = "VK_KHR_external_memory_fd";
  Gpu reader({.window = false});
  reader.commandPool.reset();
  reader.descriptorPool.reset();
  vkDestroyDevice(reader, nullptr);
  const float priority = 1;
  const VkDeviceQueueCreateInfo families[]{
      {S_TYPE(DEVICE_QUEUE_CREATE_INFO), .queueFamilyIndex = 0, .queueCount = 1, .pQueuePriorities = &priority},
      {S_TYPE(DEVICE_QUEUE_CREATE_INFO), .queueFamilyIndex = 1, .queueCount = 1, .pQueuePriorities = &priority}};
  const VkDeviceCreateInfo info{S_TYPE(DEVICE_CREATE_INFO), .pNext = &kTimelineFeature,
                                .queueCreateInfoCount = 2,  .pQueueCreateInfos = families,
                                .enabledExtensionCount = 1, .ppEnabledExtensionNames = &extension};
  CHECK(vkCreateDevice(reader.physical, &info, nullptr, &reader.device));
  VkQueue second;
  vkGetDeviceQueue(reader, 0, 0, &reader.queue);
  vkGetDeviceQueue(reader, 1, 0, &second);
  reader.commandPool = makeCommandPool(reader);
  const Gpu writer({.extensions = {extension}, .window = false});
  const auto pool = reader.create(vkCreateCommandPool, vkDestroyCommandPool,
                                  {S_TYPE(COMMAND_POOL_CREATE_INFO), .queueFamilyIndex = 1});
  const Buffer other(reader), result(reader, Pixels(kWords));
  const Commands unrelated(reader, VK_COMMAND_BUFFER_LEVEL_PRIMARY, pool), copy(reader);
  fillWords(unrelated.begin(VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT), other, 1);
  unrelated.end();
  const auto onSecond = [&](const Submission& submission) {
    std::swap(reader.queue, second);
    submit(reader, submission);
    std::swap(reader.queue, second);
  };
  const auto gate = makeTimeline(reader), link = makeTimeline(reader);

  enum Work : uint32_t { kBeforeAllocation = 1, kBeforeExport, kHeldThroughOtherQueue };
  for (const Work work : {kBeforeAllocation, kBeforeExport, kHeldThroughOtherQueue}) {
    if (work == kBeforeAllocation) onSecond({unrelated});
    const VkExportMemoryAllocateInfo exporting{S_TYPE(EXPORT_MEMORY_ALLOCATE_INFO), .handleTypes = kKind};
    const Side exported(reader, &exporting);
    if (work == kBeforeExport) onSecond({unrelated});
    const VkMemoryGetFdInfoKHR which{S_TYPE(MEMORY_GET_FD_INFO_KHR), .memory = exported.memory, .handleType = kKind};
    VkImportMemoryFdInfoKHR importing{S_TYPE(IMPORT_MEMORY_FD_INFO_KHR), .handleType = kKind};
    CHECK(PROC(reader, vkGetMemoryFdKHR)(reader, &which, &importing.fd));
    const Side imported(writer, &importing);
    copyWords(copy.begin(), exported.buffer, result);
    fillWords(copy, exported.buffer, 0);
    copy.end();
    if (work == kHeldThroughOtherQueue) {
      submit(reader, {.wait = gate, .waitValue = 1, .signal = link, .signalValue = 1});
      onSecond({.commands = unrelated, .wait = link, .waitValue = 1});
    } else {
      runNow(reader, [](VkCommandBuffer) {});
    }
    runNow(writer, [&](VkCommandBuffer cmd) { fillWords(cmd, imported.buffer, work); });
    submit(reader, {copy});
    if (work == kHeldThroughOtherQueue) signalTimeline(reader, gate, 1);
    CHECK(vkDeviceWaitIdle(reader));
    expect(result.words[kWords - 1] == work, "the other device's words were not read");
  }
}
