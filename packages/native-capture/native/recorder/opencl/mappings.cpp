#include <map>
#include <utility>

#include "opencl/hooks.h"
#include "recorder/opencl/changed-runs.h"
#include "recorder/opencl/host-memory.h"
#include "recorder/opencl/transfers.h"

namespace carbon::opencl {
namespace {

using Place = std::pair<cl_mem, void*>;

std::mutex mutex;
/** One place may be mapped several times, for reading. */
auto& mappings = *new std::multimap<Place, std::shared_ptr<Transfer>>;

void keepMapping(Place place, std::shared_ptr<Transfer> mapping) {
  const std::lock_guard lock(mutex);
  mappings.emplace(place, std::move(mapping));
}

void* begin(Record& e, cl_mem memory, const HostView& view, cl_map_flags flags, cl_bool blocking, cl_int* error) {
  const std::shared_ptr<Transfer> mapping(new Transfer{Transfer::Direction::map, view, flags});
  *error = beginTransfer(e, mapping, blocking);
  if (*error != CL_SUCCESS) return nullptr;
  countMapping(memory, 1);
  e.mapping = mapping->mappingId = idOf(Kind::cl_mapping, mapping.get(), Binding::replace);
  keepMapping({memory, view.start}, mapping);
  return view.start;
}

std::shared_ptr<Transfer> takeMapping(Place place) {
  const std::lock_guard lock(mutex);
  const auto found = mappings.find(place);
  return found == mappings.end() ? nullptr : std::move(mappings.extract(found).mapped());
}

void recordWrites(Transfer& mapping) {
  const bool wasWritable = mapping.flags & CL_MAP_WRITE_INVALIDATE_REGION || !mapping.before.empty();
  if (!abandonTransfer(mapping) || !wasWritable) return;
  std::vector<uint8_t> storage;
  const ChangedRuns changed(mapping.before, mapping.view.packed(storage));
  if (changed.runs.empty()) return;
  record::carbonWriteMapping(reinterpret_cast<cl_mapping>(&mapping), cl_uint(changed.runs.size()), changed.runs.data(),
                             changed.bytes.size(), changed.bytes.data());
}

}  // namespace

void* instead::clEnqueueMapBuffer(Record& e, cl_command_queue queue, cl_mem buffer, cl_bool blocking,
                                  cl_map_flags flags, size_t offset, size_t size, cl_uint waits,
                                  const cl_event* waitList, cl_event* event, cl_int* error) {
  void* start =
      driver().clEnqueueMapBuffer(queue, buffer, CL_FALSE, flags, offset, size, waits, waitList, event, error);
  return start ? begin(e, buffer, HostView::ofBytes(start, size), flags, blocking, error) : nullptr;
}

void* instead::clEnqueueMapImage(Record& e, cl_command_queue queue, cl_mem image, cl_bool blocking, cl_map_flags flags,
                                 const size_t* origin, const size_t* region, size_t* rowPitch, size_t* slicePitch,
                                 cl_uint waits, const cl_event* waitList, cl_event* event, cl_int* error) {
  void* start = driver().clEnqueueMapImage(queue, image, CL_FALSE, flags, origin, region, rowPitch, slicePitch, waits,
                                           waitList, event, error);
  if (!start) return nullptr;
  const HostView view = HostView::ofImage(driver(), image, start, region, *rowPitch, slicePitch ? *slicePitch : 0);
  return begin(e, image, view, flags, blocking, error);
}

cl_int instead::clEnqueueUnmapMemObject(Record& e, cl_command_queue queue, cl_mem memory, void* start, cl_uint waits,
                                        const cl_event* waitList, cl_event* event) {
  const std::shared_ptr<Transfer> mapping = takeMapping({memory, start});
  if (mapping) recordWrites(*mapping);
  const cl_int result = driver().clEnqueueUnmapMemObject(queue, memory, start, waits, waitList, event);
  if (!mapping) return result;
  e.mapping = mapping->mappingId;
  if (result == CL_SUCCESS) {
    countMapping(memory, -1);
  } else {
    keepMapping({memory, start}, mapping);
  }
  return result;
}

}  // namespace carbon::opencl
