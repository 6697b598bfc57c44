#include <algorithm>
#include <random>

#include "stage.h"

/** Random work on a few buffers and their halves, over two queues. The host follows it on copies. */
static const Case randomWork("random", [](Stage& stage) {
  struct Slot {
    cl_mem whole, halves[2];
    Words words;
  };
  std::mt19937 random(stage.seed);
  const auto below = [&](size_t limit) { return size_t(random() % limit); };
  const auto make = [&] {
    Slot slot{nullptr, {}, noise(uint32_t(random()), 2 * kWords)};
    slot.whole = stage.buffer(slot.words);
    for (size_t half = 0; half < 2; half++) {
      const cl_buffer_region region{half * kBytes, kBytes};
      slot.halves[half] = clCreateSubBuffer(slot.whole, 0, CL_BUFFER_CREATE_TYPE_REGION, &region, Checked());
    }
    return slot;
  };
  std::vector<Slot> slots{make(), make(), make(), make()};
  const cl_command_queue queues[] = {stage.queue, stage.newQueue(CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE)};
  const cl_kernel kernel = stage.kernel("stir");
  cl_event last, next;
  ok(clEnqueueMarkerWithWaitList(stage.queue, 0, nullptr, &last));
  for (unsigned frame = 0; frame < stage.frames;) {
    const size_t chosen = below(4), count = 1 + below(below(2) ? 16 : 2 * kWords), at = below(2 * kWords - count + 1);
    Slot &slot = slots[chosen], &other = slots[(chosen + 1 + below(3)) % 4];
    const cl_command_queue queue = queues[below(2)];
    const uint32_t salt = uint32_t(random());
    Words words = noise(salt, count);
    switch (below(9)) {
      case 0:
        ok(clEnqueueWriteBuffer(queue, slot.whole, CL_TRUE, at * 4, count * 4, words.data(), 1, &last, &next));
        std::ranges::copy(words, &slot.words[at]);
        break;
      case 1:
        ok(clEnqueueFillBuffer(queue, slot.whole, &salt, 4, at * 4, count * 4, 1, &last, &next));
        std::fill_n(&slot.words[at], count, salt);
        break;
      case 2:
        ok(clEnqueueCopyBuffer(queue, other.whole, slot.whole, 0, at * 4, count * 4, 1, &last, &next));
        std::copy_n(other.words.begin(), count, &slot.words[at]);
        break;
      case 3:
      case 4: {
        const size_t to = below(2), from = below(2);
        stage.stir(kernel, slot.halves[to], other.halves[from], salt, queue, {last}, &next);
        for (size_t i = 0; i < kWords; i++) {
          uint32_t& word = slot.words[to * kWords + i];
          word = word * 31 + other.words[from * kWords + i] + salt;
        }
        break;
      }
      case 5: {
        auto* mapped = static_cast<uint32_t*>(clEnqueueMapBuffer(queue, slot.whole, CL_TRUE, CL_MAP_READ | CL_MAP_WRITE,
                                                                 at * 4, count * 4, 1, &last, nullptr, Checked()));
        for (size_t i = 0, step = 1 + below(20); i < count; i += step) mapped[i] = slot.words[at + i] = words[i];
        ok(clEnqueueUnmapMemObject(queue, slot.whole, mapped, 0, nullptr, &next));
        break;
      }
      case 6:
        if (below(3)) continue;
        for (cl_mem memory : {slot.whole, slot.halves[0], slot.halves[1]}) ok(clReleaseMemObject(memory));
        slot = make();
        continue;
      default:
        words.resize(2 * kWords);
        ok(clEnqueueReadBuffer(queue, slot.whole, CL_TRUE, 0, 2 * kBytes, words.data(), 1, &last, &next));
        stage.report(words, slot.words);
        frame++;
    }
    ok(clFlush(queue));
    ok(clReleaseEvent(last));
    last = next;
  }
});
