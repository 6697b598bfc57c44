#pragma once

#include "player/opencl/player.h"

namespace carbon::opencl {

/** Reads one OpenCL call. A call that failed when recorded is not played, so it may name objects that never were. */
class Decoding : public Decoder {
 public:
  Decoding(Player& player, Decoder& from) : Decoder(from), player_(player) {}

  template <class Handle>
  void handle(Kind kind, Handle& place) {
    lastId = u64();
    if (outputs) return made_.push_back({lastId, kind, reinterpret_cast<void**>(&place)});
    place = static_cast<Handle>(lastId ? object(lastId, kind) : nullptr);
  }

  /** A copy of a list of properties that is sure to end, whatever the trace holds. */
  template <class Property>
  const Property* terminated(const Property* list, size_t count) {
    if (!list) return nullptr;
    auto* longer = make<Property>(count + 2);
    return static_cast<Property*>(memcpy(longer, list, count * sizeof *list));
  }

  /** Bytes for the driver to read, which `uploaded` then holds. */
  void* upload() { return const_cast<uint8_t*>((uploaded = relocated(data())).start); }
  /** The same bytes, or a copy whose pointers into SVM hold this replay's addresses. */
  Bytes relocated(Bytes bytes);
  /** Stands for a mapping, whose id `mappingId` then holds. */
  void* mapping() { return mappingId = u64(), nullptr; }
  void* svmPointer();
  template <class Pointer>
  void svmPointers(Pointer*& place) {
    size_t count;
    auto* list = array(place, count);
    for (size_t index = 0; index < count; index++) list[index] = svmPointer();
  }
  const void* execInfo();
  const void* color();
  const void* argument();
  const char** sources(cl_uint count);
  const unsigned char** binaries(cl_uint count, const size_t* lengths);

  void requireObjects() const;
  void bindOutputs();

  /** The id of the last handle that was read, and that of the result. */
  uint64_t lastId = 0, result = 0;
  uint64_t mappingId = 0;
  /** The allocation of each SVM pointer that was read, or 0. */
  std::vector<uint64_t> pointers;
  bool pointsOutsideSvm = false;
  /** Also the value of a kernel argument. */
  Bytes uploaded;

 private:
  struct Made {
    uint64_t id;
    Kind kind;
    void** place;
  };

  void* object(uint64_t id, Kind kind);

  Player& player_;
  std::vector<Made> made_;
  std::string missing_;
};

}  // namespace carbon::opencl
