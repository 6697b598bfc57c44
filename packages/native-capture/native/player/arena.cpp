#include "player/arena.h"

#include "player/replay-error.h"

namespace carbon {

void* Arena::allocateApart(size_t count, size_t size) {
  if (count > (kLimit - apartSize_) / size) throw DamagedInput("its arguments would take more than 4 GiB");
  apartSize_ += count * size;
  void* start = apart_.emplace_back(calloc(count * size + 1, 1), free).get();
  if (!start) throw FatalError("there is no memory left for its arguments");
  return start;
}

}  // namespace carbon
