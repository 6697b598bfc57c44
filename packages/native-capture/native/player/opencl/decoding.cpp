#include "player/opencl/decoding.h"

namespace carbon::opencl {

void* Decoding::object(uint64_t id, Kind kind) {
  void* handle = player_.lookUp(id, kind);
  if (!handle) missing_ = std::string(kKindNames[size_t(kind)]) + ' ' + std::to_string(id);
  return handle;
}

Bytes Decoding::relocated(Bytes bytes) {
  if (!player_.svm.hasMoved() || !bytes.start) return bytes;
  uint8_t* own = copy(bytes);
  player_.svm.toReplayed({own, bytes.size});
  return {own, bytes.size};
}

void* Decoding::svmPointer() {
  const uint64_t id = pointers.emplace_back(u64()), offset = u64();
  pointsOutsideSvm |= !id && offset;
  auto* start = static_cast<uint8_t*>(id ? object(id, Kind::cl_svm) : nullptr);
  if (start && !player_.svm.holds(id, offset, 0))
    missing_ = "byte " + std::to_string(offset) + " of cl_svm " + std::to_string(id);
  return start ? start + offset : nullptr;
}

const void* Decoding::execInfo() {
  const uint32_t member = u32();
  if (member > 2) fail("cl_exec_info has no such member");
  if (member < 2) return member ? copy(uploaded = bytes()) : nullptr;
  void** list = nullptr;
  svmPointers(list);
  uploaded = bytesAt(list, pointers.size() * sizeof *list);
  return list;
}

const void* Decoding::color() {
  const Bytes given = bytes();
  if (given.size > kLargestElement) fail("a colour has more than four channels");
  return given.start ? memcpy(make<uint8_t>(kLargestElement), given.start, given.size) : nullptr;
}

const void* Decoding::argument() {
  constexpr Kind kKinds[] = {Kind::cl_mem, Kind::cl_mem, Kind::cl_sampler, Kind::cl_command_queue};
  const uint32_t member = u32();
  if (member == 0) return nullptr;
  if (member == 1) return copy(uploaded = relocated(bytes()));
  if (member - 2 >= std::size(kKinds)) fail("cl_kernel_arg has no such member");
  void** place = make<void*>();
  handle(kKinds[member - 2], *place);
  uploaded = bytesAt(place, sizeof *place);
  return place;
}

const char** Decoding::sources(cl_uint count) {
  const char** strings;
  size_t stored;
  if (!array(strings, stored)) return nullptr;
  expect("strings", stored, count);
  for (size_t index = 0; index < stored; index++) strings[index] = string();
  return strings;
}

const unsigned char** Decoding::binaries(cl_uint count, const size_t* lengths) {
  const unsigned char** all;
  size_t stored;
  if (!array(all, stored)) return nullptr;
  expect("binaries", stored, count);
  for (size_t index = 0; index < stored; index++) {
    const Bytes binary = data();
    all[index] = copy(binary);
    if (lengths && index < count) expect("a binary", binary.size, lengths[index]);
  }
  return all;
}

void Decoding::requireObjects() const {
  if (!missing_.empty()) throw CallError(missing_ + " does not exist");
}

void Decoding::bindOutputs() {
  for (const Made& each : made_) player_.bind(each.id, each.kind, *each.place);
}

}  // namespace carbon::opencl
