#include "opencl/overrides.h"
#include "player/opencl/transfers.h"

namespace carbon::opencl {
namespace {

const HostView& viewOf(Player& player, uint64_t id) {
  const auto found = player.mappings.find(id);
  if (found == player.mappings.end()) throw CallError("cl_mapping " + std::to_string(id) + " does not exist");
  return found->second->view;
}

}  // namespace

std::shared_ptr<Transfer> newMapping() {
  auto mapping = std::make_shared<Transfer>();
  mapping->subject = "what was mapped";
  return mapping;
}

std::shared_ptr<Transfer> takeMapping(Player& player, uint64_t id) {
  viewOf(player, id);
  const auto mapping = player.mappings.extract(id).mapped();
  // A map that the program never waited for has no end in the trace.
  std::erase_if(player.pending, [&](const auto& entry) {
    return entry.second == mapping && player.cl().clReleaseEvent(mapping->event) == CL_SUCCESS;
  });
  return mapping;
}

void* instead::clEnqueueMapBuffer(Player& player, Decoding& d, cl_command_queue queue, cl_mem buffer, cl_bool,
                                  cl_map_flags flags, size_t offset, size_t size, cl_uint waits,
                                  const cl_event* waitList, cl_event* event, cl_int* error, uint64_t pending,
                                  cl_ulong hash) {
  const auto mapping = newMapping();
  void* start = player.cl().clEnqueueMapBuffer(queue, buffer, CL_FALSE, flags, offset, size, waits, waitList,
                                               &mapping->event, error);
  if (!start) return nullptr;
  mapping->view = HostView::ofBytes(start, size);
  beginTransfer(player, *error, player.mappings[d.result] = mapping, event, pending, hash);
  return start;
}

void* instead::clEnqueueMapImage(Player& player, Decoding& d, cl_command_queue queue, cl_mem image, cl_bool,
                                 cl_map_flags flags, const size_t* origin, const size_t* region, size_t*, size_t*,
                                 cl_uint waits, const cl_event* waitList, cl_event* event, cl_int* error,
                                 uint64_t pending, cl_ulong hash) {
  const auto mapping = newMapping();
  size_t rowPitch = 0, slicePitch = 0;
  void* start = player.cl().clEnqueueMapImage(queue, image, CL_FALSE, flags, origin, region, &rowPitch, &slicePitch,
                                              waits, waitList, &mapping->event, error);
  if (!start) return nullptr;
  mapping->view = HostView::ofImage(player.cl(), image, start, region, rowPitch, slicePitch);
  beginTransfer(player, *error, player.mappings[d.result] = mapping, event, pending, hash);
  return start;
}

cl_int instead::clEnqueueUnmapMemObject(Player& player, Decoding& d, cl_command_queue queue, cl_mem memory, void*,
                                        cl_uint waits, const cl_event* waitList, cl_event* event) {
  void* start = takeMapping(player, d.mappingId)->view.start;
  return player.cl().clEnqueueUnmapMemObject(queue, memory, start, waits, waitList, event);
}

void instead::carbonWriteMapping(Player& player, Decoding& d, uint64_t mapping, cl_uint count,
                                 const cl_buffer_region* runs, size_t size, const void* data) {
  writeRuns(player, d, viewOf(player, mapping), {runs, runs ? count : 0}, bytesAt(data, data ? size : 0));
}

void instead::carbonWriteHostMemory(Player& player, Decoding& d, cl_mem memory, cl_uint count,
                                    const cl_buffer_region* runs, size_t size, const void* data) {
  const auto found = player.hostMemory.find(memory);
  if (found == player.hostMemory.end()) throw CallError("the object was not made with CL_MEM_USE_HOST_PTR");
  writeRuns(player, d, HostView::ofBytes(found->second.data(), found->second.size()), {runs, runs ? count : 0},
            bytesAt(data, data ? size : 0));
}

}  // namespace carbon::opencl
