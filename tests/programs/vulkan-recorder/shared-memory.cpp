// Memory that two devices share by file descriptor. To each, the other's writes come from outside the API.
#include "framework/framework.h"

namespace {

constexpr auto kKind = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;

struct Side {
  Side(const Gpu& gpu, const void* origin) : buffer(makeBuffer(gpu, kBytes, kBufferUsage, &external)) {
    memory = allocate(gpu, requirementsOf(gpu, buffer), origin);
    CHECK(vkBindBufferMemory(gpu, buffer, memory, 0));
  }

  const VkExternalMemoryBufferCreateInfo external{S_TYPE(EXTERNAL_MEMORY_BUFFER_CREATE_INFO), .handleTypes = kKind};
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

}  // namespace

CASE("imported-by-descriptor", "") { share(true); }
CASE("exported-by-descriptor", "") { share(false); }
CASE("exported-and-mapped", "") { share(true, true); }
