#include "recorder/opencl/mappings.h"

#include "opencl/hooks.h"
#include "recorder/opencl/changed-runs.h"
#include "recorder/opencl/transfers.h"

namespace carbon::opencl {
namespace {

cl_mapping handleOf(Transfer& mapping) { return reinterpret_cast<cl_mapping>(&mapping); }

cl_int begin(Record& e, const std::shared_ptr<Storage>& storage, cl_mem memory, const HostView& view,
             cl_map_flags flags, cl_bool blocking) {
  const std::shared_ptr<Transfer> mapping(new Transfer{Transfer::Direction::map, view, flags});
  mapping->memory = memory;
  if (const cl_int error = beginTransfer(e, mapping, blocking)) return error;
  e.mapped = handleOf(*mapping);
  e.mapping = mapping->mappingId = idOf(Kind::cl_mapping, e.mapped, Binding::replace);
  const auto lock = lockStorage();
  if (storage) storage->mappings.push_back(mapping);
  return CL_SUCCESS;
}

/** The entry point has recorded the mapping's writes, as it does for each command that uses the storage. */
cl_int unmap(Record& e, const std::shared_ptr<Storage>& storage, cl_mem memory, void* start, const auto& enqueue) {
  std::shared_ptr<Transfer> mapping;
  if (const auto lock = lockStorage(); storage) {
    // One place may be mapped several times, for reading.
    const auto found = std::ranges::find_if(
        storage->mappings, [&](const auto& each) { return each->memory == memory && each->view.start == start; });
    if (found != storage->mappings.end()) mapping = *found, storage->mappings.erase(found);
  }
  if (!mapping) return enqueue();
  abandonTransfer(*mapping);
  e.mapping = mapping->mappingId;
  const cl_int result = enqueue();
  const auto lock = lockStorage();
  if (result != CL_SUCCESS) storage->mappings.push_back(mapping);
  return result;
}

}  // namespace

void recordMappedWrites(Storage& storage) {
  if (storage.references <= 0 || (storage.context && storage.bytes.empty())) return;
  for (const auto& mapping : storage.mappings) {
    if (!mapping->received || mapping->flags == CL_MAP_READ) continue;
    std::vector<uint8_t> packed;
    const ChangedRuns changed(mapping->before, mapping->view.packed(packed));
    if (changed.runs.empty()) continue;
    record::carbonWriteMapping(handleOf(*mapping), cl_uint(changed.runs.size()), changed.runs.data(),
                               changed.bytes.size(), changed.bytes.data());
    changed.applyTo(mapping->before);
  }
}

void* instead::clEnqueueMapBuffer(Record& e, cl_command_queue queue, cl_mem buffer, cl_bool blocking,
                                  cl_map_flags flags, size_t offset, size_t size, cl_uint waits,
                                  const cl_event* waitList, cl_event* event, cl_int* error) {
  void* start =
      driver().clEnqueueMapBuffer(queue, buffer, CL_FALSE, flags, offset, size, waits, waitList, event, error);
  if (start) *error = begin(e, storageOf(buffer), buffer, HostView::ofBytes(start, size), flags, blocking);
  return *error ? nullptr : start;
}

void* instead::clEnqueueMapImage(Record& e, cl_command_queue queue, cl_mem image, cl_bool blocking, cl_map_flags flags,
                                 const size_t* origin, const size_t* region, size_t* rowPitch, size_t* slicePitch,
                                 cl_uint waits, const cl_event* waitList, cl_event* event, cl_int* error) {
  void* start = driver().clEnqueueMapImage(queue, image, CL_FALSE, flags, origin, region, rowPitch, slicePitch, waits,
                                           waitList, event, error);
  if (!start) return nullptr;
  const HostView view = HostView::ofImage(driver(), image, start, region, *rowPitch, slicePitch ? *slicePitch : 0);
  *error = begin(e, storageOf(image), image, view, flags, blocking);
  return *error ? nullptr : start;
}

cl_int instead::clEnqueueSVMMap(Record& e, cl_command_queue queue, cl_bool blocking, cl_map_flags flags, void* start,
                                size_t size, cl_uint waits, const cl_event* waitList, cl_event* event) {
  const auto storage = svmAt(start);
  if (const cl_int error = driver().clEnqueueSVMMap(queue, CL_FALSE, flags, start, size, waits, waitList, event)) {
    return error;
  }
  // Drivers forgive a map that runs past the allocation, or lies in none.
  const size_t room =
      storage ? size_t(storage->bytes.data() + storage->bytes.size() - static_cast<uint8_t*>(start)) : 0;
  return begin(e, storage, nullptr, HostView::ofBytes(start, std::min(size, room)), flags, blocking);
}

cl_int instead::clEnqueueUnmapMemObject(Record& e, cl_command_queue queue, cl_mem memory, void* start, cl_uint waits,
                                        const cl_event* waitList, cl_event* event) {
  return unmap(e, storageOf(memory), memory, start,
               [&] { return driver().clEnqueueUnmapMemObject(queue, memory, start, waits, waitList, event); });
}

cl_int instead::clEnqueueSVMUnmap(Record& e, cl_command_queue queue, void* start, cl_uint waits,
                                  const cl_event* waitList, cl_event* event) {
  e.enqueue->usesSvm(start);
  return unmap(e, svmAt(start), nullptr, start,
               [&] { return driver().clEnqueueSVMUnmap(queue, start, waits, waitList, event); });
}

}  // namespace carbon::opencl
