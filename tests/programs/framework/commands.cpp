#include "commands.h"

Owned<VkCommandPool> makeCommandPool(const Gpu& gpu, VkCommandPoolCreateFlags flags) {
  return gpu.create(vkCreateCommandPool, vkDestroyCommandPool, {S_TYPE(COMMAND_POOL_CREATE_INFO), .flags = flags});
}

Commands::Commands(const Gpu& gpu, VkCommandBufferLevel level, VkCommandPool pool)
    : device_(gpu), pool_(pool ? pool : gpu.commandPool) {
  const VkCommandBufferAllocateInfo info{S_TYPE(COMMAND_BUFFER_ALLOCATE_INFO), .commandPool = pool_, .level = level,
                                         .commandBufferCount = 1};
  CHECK(vkAllocateCommandBuffers(device_, &info, &handle_));
}

Commands::~Commands() { vkFreeCommandBuffers(device_, pool_, 1, &handle_); }

VkCommandBuffer Commands::begin(VkCommandBufferUsageFlags usage) const {
  const VkCommandBufferBeginInfo info{S_TYPE(COMMAND_BUFFER_BEGIN_INFO), .flags = usage};
  CHECK(vkBeginCommandBuffer(handle_, &info));
  barrier(handle_);
  return handle_;
}

void Commands::end() const {
  barrier(handle_);
  CHECK(vkEndCommandBuffer(handle_));
}

VkCommandBuffer Commands::beginSecondary(const VkCommandBufferInheritanceInfo& inheritance,
                                         VkCommandBufferUsageFlags usage) const {
  const VkCommandBufferBeginInfo info{S_TYPE(COMMAND_BUFFER_BEGIN_INFO), .flags = usage,
                                      .pInheritanceInfo = &inheritance};
  CHECK(vkBeginCommandBuffer(handle_, &info));
  return handle_;
}

void barrier(VkCommandBuffer cmd) {
  const VkMemoryBarrier all{
      S_TYPE(MEMORY_BARRIER), .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
      .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT};
  vkCmdPipelineBarrier(cmd, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                       VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &all, 0, nullptr, 0,
                       nullptr);
}

void submit(const Gpu& gpu, const Submission& submission) {
  const uint32_t waits = submission.wait ? 1 : 0, signals = submission.signal ? 1 : 0;
  const VkTimelineSemaphoreSubmitInfo values{S_TYPE(TIMELINE_SEMAPHORE_SUBMIT_INFO), .waitSemaphoreValueCount = waits,
                                             .pWaitSemaphoreValues = &submission.waitValue,
                                             .signalSemaphoreValueCount = signals,
                                             .pSignalSemaphoreValues = &submission.signalValue};
  const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  const VkSubmitInfo info{S_TYPE(SUBMIT_INFO),
                          .pNext = submission.waitValue || submission.signalValue ? &values : nullptr,
                          .waitSemaphoreCount = waits,
                          .pWaitSemaphores = &submission.wait,
                          .pWaitDstStageMask = &stage,
                          .commandBufferCount = submission.commands ? 1u : 0u,
                          .pCommandBuffers = &submission.commands,
                          .signalSemaphoreCount = signals,
                          .pSignalSemaphores = &submission.signal};
  CHECK(vkQueueSubmit(gpu.queue, 1, &info, submission.fence));
}

void runNow(const Gpu& gpu, const std::function<void(VkCommandBuffer)>& record) {
  const Commands commands(gpu);
  record(commands.begin(VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT));
  commands.end();
  submit(gpu, {commands});
  CHECK(vkQueueWaitIdle(gpu.queue));
}
