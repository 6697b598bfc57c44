#include <atomic>
#include <thread>
#include <utility>

#include "bench.h"

static cl_int statusOf(cl_event event) {
  cl_int status;
  ok(clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof status, &status, nullptr));
  return status;
}

static const Case outOfOrder("out-of-order", [](Bench& b) {
  Words first = noise(1), second = noise(2);
  const cl_mem one = b.buffer(first), two = b.buffer(second);
  const cl_command_queue loose = b.newQueue(CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE);
  const cl_kernel kernel = b.kernel("stir");
  cl_event last;
  ok(clEnqueueMarkerWithWaitList(loose, 0, nullptr, &last));
  for (unsigned frame = 0; frame < b.frames; frame++) {
    cl_event earlier = last;
    b.stir(kernel, one, two, frame, loose, {earlier}, &last);
    ok(clReleaseEvent(std::exchange(earlier, last)));
    b.stir(kernel, two, one, frame, loose, {earlier}, &last);
    ok(clReleaseEvent(earlier));
    ok(clFlush(loose));
    // Only this poll orders the two queues.
    while (statusOf(last) != CL_COMPLETE) std::this_thread::sleep_for(std::chrono::milliseconds(2));
    stir(first, second, frame);
    stir(second, first, frame);
    b.report(b.read(two), second);
  }
});

/** Each frame enqueues work that the next one lets go, after it has run work that was enqueued later. */
static const Case userEvents("user-events", [](Bench& b) {
  Words state = noise(1), input(kWords);
  const cl_mem target = b.buffer(state), source = b.buffer(input), other = b.buffer(noise(2));
  const cl_command_queue held = b.newQueue();
  const cl_kernel kernel = b.kernel("stir");
  cl_event gate = nullptr;
  for (unsigned frame = 0; frame <= b.frames; frame++) {
    if (gate) {
      // The write is filled in only now.
      std::ranges::copy(noise(frame), input.begin());
      ok(clSetUserEventStatus(gate, CL_COMPLETE));
      ok(clReleaseEvent(gate));
      ok(clFinish(held));
      stir(state, input, frame - 1);
    }
    if (frame == b.frames) break;
    gate = clCreateUserEvent(b.context, Checked());
    ok(clEnqueueWriteBuffer(held, source, CL_FALSE, 0, kBytes, input.data(), 1, &gate, nullptr));
    b.stir(kernel, target, source, frame, held);
    b.stir(kernel, target, other, 7);
    stir(state, noise(2), 7);
    b.report(b.read(target), state);
  }
});

static const Case gatedReads("gated-reads", [](Bench& b) {
  Words state = noise(1), found(kWords);
  const cl_mem target = b.buffer(state), source = b.buffer(noise(2));
  const cl_kernel kernel = b.kernel("stir");
  for (unsigned frame = 0; frame < b.frames; frame++) {
    const cl_event gate = clCreateUserEvent(b.context, Checked());
    b.stir(kernel, target, source, frame, nullptr, {gate});
    auto* mapped = static_cast<uint32_t*>(
        clEnqueueMapBuffer(b.queue, source, CL_FALSE, CL_MAP_READ, 0, kBytes, 0, nullptr, nullptr, Checked()));
    const auto open = [&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
      ok(clSetUserEventStatus(gate, CL_COMPLETE));
    };
    // A read that blocks needs another thread to let it go.
    const bool blocks = frame % 2;
    std::jthread opener = blocks ? std::jthread(open) : std::jthread();
    ok(clEnqueueReadBuffer(b.queue, target, blocks, 0, kBytes, found.data(), 0, nullptr, nullptr));
    blocks ? opener.join() : open();
    ok(clFinish(b.queue));
    stir(state, Words(mapped, mapped + kWords), frame);
    ok(clEnqueueUnmapMemObject(b.queue, source, mapped, 0, nullptr, nullptr));
    ok(clReleaseEvent(gate));
    b.report(found, state);
    std::ranges::fill(found, 0);
  }
});

static const Case callbacks("callbacks", [](Bench& b) {
  static cl_kernel kernel;
  static std::atomic<unsigned> destroyed, told;
  const char* text = kSource;
  b.program = clCreateProgramWithSource(b.context, 1, &text, nullptr, Checked());
  const auto built = [](cl_program program, void*) { kernel = clCreateKernel(program, "stir", Checked()); };
  ok(clBuildProgram(b.program, 0, nullptr, nullptr, built, nullptr));
  Words state = noise(1);
  const cl_mem target = b.buffer(state);
  const cl_command_queue other = b.newQueue();
  for (unsigned frame = 0; frame < b.frames; frame++) {
    const cl_mem source = b.buffer(noise(frame));
    ok(clSetMemObjectDestructorCallback(source, [](cl_mem, void*) { destroyed++; }, nullptr));
    cl_event done;
    b.stir(kernel, target, source, frame, other, {}, &done);
    const auto finished = [](cl_event, cl_int, void* memory) {
      ok(clReleaseMemObject(static_cast<cl_mem>(memory)));
      told++;
    };
    ok(clSetEventCallback(done, CL_COMPLETE, finished, source));
    ok(clReleaseEvent(done));
    ok(clFlush(other));
    // Only the callback orders the two queues.
    while (told <= frame || destroyed <= frame) std::this_thread::yield();
    stir(state, noise(frame), frame);
    b.report(b.read(target), state);
  }
});

static const Case threads("threads", [](Bench& b) {
  std::vector<Words> states{noise(1), noise(2), noise(3)};
  const Words input = noise(4);
  const cl_mem source = b.buffer(input), sum = b.buffer(input);
  std::vector<cl_mem> targets;
  std::vector<cl_kernel> kernels;
  for (const Words& state : states) targets.push_back(b.buffer(state)), kernels.push_back(b.kernel("stir"));
  Words total = input;
  for (unsigned frame = 0; frame < b.frames; frame++) {
    std::vector<std::jthread> workers;
    for (size_t at = 0; at < states.size(); at++) {
      workers.emplace_back([&, at] {
        for (uint32_t salt = 0; salt < 5; salt++)
          b.stir(kernels[at], targets[at], source, salt), stir(states[at], input, salt);
      });
    }
    workers.clear();
    for (size_t at = 0; at < states.size(); at++) b.stir(kernels[0], sum, targets[at], 0), stir(total, states[at], 0);
    b.report(b.read(sum), total);
  }
});
