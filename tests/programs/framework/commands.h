#pragma once

#include <functional>

#include "gpu.h"

Owned<VkCommandPool> makeCommandPool(const Gpu& gpu,
                                     VkCommandPoolCreateFlags flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT);

// A command buffer, from the device's own pool unless another is given.
class Commands {
 public:
  explicit Commands(const Gpu& gpu, VkCommandBufferLevel level = VK_COMMAND_BUFFER_LEVEL_PRIMARY,
                    VkCommandPool pool = nullptr);
  Commands(const Commands&) = delete;
  ~Commands();

  // These two put a barrier first and last, so one command buffer is ordered against any other and the host.
  VkCommandBuffer begin(VkCommandBufferUsageFlags usage = 0) const;
  void end() const;

  // Adds no barrier, so end it with vkEndCommandBuffer.
  VkCommandBuffer beginSecondary(const VkCommandBufferInheritanceInfo& inheritance,
                                 VkCommandBufferUsageFlags usage = 0) const;

  operator VkCommandBuffer() const { return handle_; }
  const VkCommandBuffer* address() const { return &handle_; }

 private:
  VkDevice device_;
  VkCommandPool pool_;
  VkCommandBuffer handle_ = nullptr;
};

// Orders all earlier work before all later work and host reads.
void barrier(VkCommandBuffer cmd);

// A value is for a timeline semaphore, and 0 means a binary one.
struct Submission {
  VkCommandBuffer commands = nullptr;
  VkSemaphore wait = nullptr;
  uint64_t waitValue = 0;
  VkSemaphore signal = nullptr;
  uint64_t signalValue = 0;
  VkFence fence = nullptr;
};

void submit(const Gpu& gpu, const Submission& submission);

// Records into a command buffer of its own, submits it and waits for the queue.
void runNow(const Gpu& gpu, const std::function<void(VkCommandBuffer)>& record);
