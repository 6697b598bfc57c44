// Contents that reach OpenGL ES with no call of its own.
#include <vulkan/vulkan_core.h>

#include "drawing.h"

/** Mesa's software drivers show GL undefined contents in place of what X drew, so runs differ. */
CASE(pixmap, "pixmap", "probe") {
  Stage stage(Stage::pixmap);
  glUseProgram(newProgram(kCover, "void main() { color = vec4(uv, 0, 1); }"));
  const GC pen = XCreateGC(stage.x, stage.drawable, 0, nullptr);
  stage.frames([&](int frame) {
    XSetForeground(stage.x, pen, 0x102030 * (frame % 4 + 1));
    XFillRectangle(stage.x, stage.drawable, pen, 0, 0, kSize, kSize);
    XSync(stage.x, False);
    eglWaitNative(EGL_CORE_NATIVE_ENGINE);
    useTile(frame % 16), cover();
  });
}

namespace {

/** Memory that Vulkan allocates and the host writes, imported into GL by its file descriptor. */
struct SharedMemory {
  explicit SharedMemory(VkDevice device, size_t size) {
    EXTENSION(glCreateMemoryObjectsEXT, GLCREATEMEMORYOBJECTSEXT);
    EXTENSION(glImportMemoryFdEXT, GLIMPORTMEMORYFDEXT);
    constexpr auto type = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
    const VkExportMemoryAllocateInfo exported{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr, type};
    const VkMemoryAllocateInfo allocation{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &exported, size};
    VkMemoryGetFdInfoKHR wanted{VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr, nullptr, type};
    CHECK(vkAllocateMemory(device, &allocation, nullptr, &wanted.memory) == VK_SUCCESS);
    CHECK(vkMapMemory(device, wanted.memory, 0, size, 0, &bytes) == VK_SUCCESS);
    int file = -1;
    CHECK(reinterpret_cast<PFN_vkGetMemoryFdKHR>(vkGetDeviceProcAddr(device, "vkGetMemoryFdKHR"))(device, &wanted,
                                                                                                  &file) == VK_SUCCESS);
    glCreateMemoryObjectsEXT(1, &name);
    glImportMemoryFdEXT(name, size, GL_HANDLE_TYPE_OPAQUE_FD_EXT, file);
  }

  GLuint name = 0;
  void* bytes = nullptr;
};

VkDevice newDevice() {
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1};
  const VkInstanceCreateInfo instanceInfo{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                          .pApplicationInfo = &application};
  VkInstance instance;
  CHECK(vkCreateInstance(&instanceInfo, nullptr, &instance) == VK_SUCCESS);
  uint32_t one = 1;
  VkPhysicalDevice physical;
  vkEnumeratePhysicalDevices(instance, &one, &physical);
  const float priority = 1;
  const char* extension = "VK_KHR_external_memory_fd";
  const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
  const VkDeviceCreateInfo info{VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, nullptr, 0, 1, &queue, 0, nullptr, 1, &extension};
  VkDevice device;
  CHECK(vkCreateDevice(physical, &info, nullptr, &device) == VK_SUCCESS);
  return device;
}

}  // namespace

/** The texture changes in every other frame. */
CASE(importedMemory, "imported-memory", "") {
  EXTENSION(glTexStorageMem2DEXT, GLTEXSTORAGEMEM2DEXT);
  Stage stage;
  const Viewer viewer;
  const VkDevice device = newDevice();
  const SharedMemory texels(device, 65536);
  const GLuint texture = newTexture();
  glTexStorageMem2DEXT(GL_TEXTURE_2D, 1, GL_RGBA8, 64, 64, texels.name, 0);
  stage.frames([&](int frame) {
    memcpy(texels.bytes, noise(frame / 2, 65536).data(), 65536);
    clear(frame);
    viewer.show(texture, 0);
  });
}
