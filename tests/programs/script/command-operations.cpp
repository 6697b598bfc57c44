// Recording. The first number is the command buffer's id, and the comments give the rest.
// Each piece of work ends with a barrier, so the device does them in order.
#include "machine.h"

namespace {

constexpr VkImageLayout kSource = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, kTarget = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
constexpr VkPipelineStageFlags kEventStage = VK_PIPELINE_STAGE_TRANSFER_BIT;

// INSIDE-A-PASS
void beginSecondary(Machine& m, const Operands& n) {
  const VkCommandBufferInheritanceInfo inheritance{S_TYPE(COMMAND_BUFFER_INHERITANCE_INFO),
                                                   .renderPass = n[1] ? VkRenderPass(m.pass) : nullptr};
  const VkFlags inside = n[1] * VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT;
  m.get<Commands>(n[0]).beginSecondary(inheritance, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT | inside);
}

// BUFFER FIRST-WORD COUNT SEED
void update(Machine& m, const Operands& n) {
  vkCmdUpdateBuffer(m.cmd(n[0]), m.buffer(n[1]), 4 * n[2], 4 * n[3], pattern(n[4], n[3]).data());
  barrier(m.cmd(n[0]));
}

// LAYER FROM TO
void changeLayout(Machine& m, const Operands& n) {
  const Layer& layer = m.get<Layer>(n[1]);
  transition(m.cmd(n[0]), layer.image, VkImageLayout(n[2]), VkImageLayout(n[3]), layer.range());
}

// LAYER SEED
void clear(Machine& m, const Operands& n) {
  const Layer& layer = m.get<Layer>(n[1]);
  const VkClearColorValue color = clearColor(stir(0, n[2]));
  const VkImageSubresourceRange range = layer.range();
  vkCmdClearColorImage(m.cmd(n[0]), layer.image, kTarget, &color, 1, &range);
  barrier(m.cmd(n[0]));
}

// Area 0 is the whole picture, and any other is a patch.
VkRect2D areaOf(uint32_t area) { return area ? patch(area) : kWhole; }

// LAYER BUFFER AREA DOWNLOAD
void transfer(Machine& m, const Operands& n) {
  const Layer& layer = m.get<Layer>(n[1]);
  const auto [offset, extent] = areaOf(n[3]);
  const VkBufferImageCopy region{
      4 * (offset.y * kSide + offset.x), kSide, kSide, layer.subresource(), {offset.x, offset.y, 0},
      {extent.width, extent.height, 1}};
  if (n[4]) {
    vkCmdCopyImageToBuffer(m.cmd(n[0]), layer.image, kSource, m.buffer(n[2]), 1, &region);
  } else {
    vkCmdCopyBufferToImage(m.cmd(n[0]), m.buffer(n[2]), layer.image, kTarget, 1, &region);
  }
  barrier(m.cmd(n[0]));
}

// FROM TO AREA
void copyLayer(Machine& m, const Operands& n) {
  const Layer &from = m.get<Layer>(n[1]), &to = m.get<Layer>(n[2]);
  const auto [offset, extent] = areaOf(n[3]);
  const VkImageCopy region{
      from.subresource(), {}, to.subresource(), {offset.x, offset.y, 0}, {extent.width, extent.height, 1}};
  vkCmdCopyImage(m.cmd(n[0]), from.image, kSource, to.image, kTarget, 1, &region);
  barrier(m.cmd(n[0]));
}

// SET SEED GROUPS FOR-SAMPLING KERNEL
void dispatch(Machine& m, const Operands& n) {
  const Kernel& kernel = n[5] ? m.get<Kernel>(n[5]) : n[4] ? m.sample : m.join;
  kernel.dispatch(m.cmd(n[0]), m.get<Set>(n[1]).handle, n[2], n[3] * kGroupSize);
}

// AREA SEED TEXTURE-SET QUERY
void draw(Machine& m, const Operands& n) {
  const VkCommandBuffer cmd = m.cmd(n[0]);
  vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, n[3] ? m.textured : m.paint);
  if (n[3]) {
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, m.sample.layout, 0, 1, &m.get<Set>(n[3]).handle, 0,
                            nullptr);
  }
  if (n[4]) vkCmdBeginQuery(cmd, m.handle<VkQueryPool>(n[4]), 0, VK_QUERY_CONTROL_PRECISE_BIT);
  drawPatch(cmd, m.sample.layout, areaOf(n[1]), n[2]);
  if (n[4]) vkCmdEndQuery(cmd, m.handle<VkQueryPool>(n[4]), 0);
}

// QUERY BUFFER WORD
void copyQuery(Machine& m, const Operands& n) {
  vkCmdCopyQueryPoolResults(m.cmd(n[0]), m.handle<VkQueryPool>(n[1]), 0, 1, m.buffer(n[2]), 4 * n[3], 4,
                            VK_QUERY_RESULT_WAIT_BIT);
  barrier(m.cmd(n[0]));
}

// EVENT SET
void changeEvent(Machine& m, const Operands& n) {
  (n[2] ? vkCmdSetEvent : vkCmdResetEvent)(m.cmd(n[0]), m.handle<VkEvent>(n[1]), kEventStage);
  barrier(m.cmd(n[0]));
}

// EVENT SET-BY-THE-HOST
void waitEvent(Machine& m, const Operands& n) {
  const VkEvent event = m.handle<VkEvent>(n[1]);
  vkCmdWaitEvents(m.cmd(n[0]), 1, &event, n[2] ? VkFlags{VK_PIPELINE_STAGE_HOST_BIT} : kEventStage,
                  VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, nullptr, 0, nullptr, 0, nullptr);
}

}  // namespace

Operations commandOperations() {
  using N = const Operands&;
  return {
      {"begin", [](Machine& m, N n) { m.get<Commands>(n[0]).begin(n[1]); }},
      {"begin-secondary", beginSecondary},
      {"end", [](Machine& m, N n) { CHECK(vkEndCommandBuffer(m.cmd(n[0]))); }},
      {"reset", [](Machine& m, N n) { CHECK(vkResetCommandBuffer(m.cmd(n[0]), 0)); }},
      {"execute", [](Machine& m, N n) { vkCmdExecuteCommands(m.cmd(n[0]), 1, m.get<Commands>(n[1]).address()); }},
      // BUFFER FIRST-WORD COUNT VALUE
      {"fill", [](Machine& m, N n) { fillWords(m.cmd(n[0]), m.buffer(n[1]), n[4], n[3], n[2]); }},
      {"update", update},
      // FROM TO COUNT FROM-WORD TO-WORD
      {"copy", [](Machine& m, N n) { copyWords(m.cmd(n[0]), m.buffer(n[1]), m.buffer(n[2]), n[3], n[4], n[5]); }},
      {"layout", changeLayout},
      {"clear", clear},
      {"transfer", transfer},
      {"copy-layer", copyLayer},
      {"dispatch", dispatch},
      // LAYER FOR-SECONDARIES
      {"begin-pass",
       [](Machine& m, N n) {
         beginPass(m.cmd(n[0]), m.pass, m.get<Layer>(n[1]).framebuffer, VkSubpassContents(n[2]));
       }},
      {"draw", draw},
      {"end-pass", [](Machine& m, N n) { vkCmdEndRenderPass(m.cmd(n[0])), barrier(m.cmd(n[0])); }},
      {"reset-query", [](Machine& m, N n) { vkCmdResetQueryPool(m.cmd(n[0]), m.handle<VkQueryPool>(n[1]), 0, 1); }},
      {"copy-query", copyQuery},
      {"change-event", changeEvent},
      {"wait-event", waitEvent},
  };
}
