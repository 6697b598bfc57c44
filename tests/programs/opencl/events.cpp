#include <atomic>
#include <thread>
#include <utility>

#include "stage.h"

static const Case outOfOrder("out-of-order", [](Stage& stage) {
  Words first = noise(1), second = noise(2);
  const cl_mem one = stage.buffer(first), two = stage.buffer(second);
  const cl_command_queue loose = stage.newQueue(CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE);
  const cl_kernel kernel = stage.kernel("stir");
  cl_event last;
  ok(clEnqueueMarkerWithWaitList(loose, 0, nullptr, &last));
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    cl_event earlier = last;
    stage.stir(kernel, one, two, frame, loose, {earlier}, &last);
    ok(clReleaseEvent(std::exchange(earlier, last)));
    stage.stir(kernel, two, one, frame, loose, {earlier}, &last);
    ok(clReleaseEvent(earlier));
    ok(clFlush(loose));
    // Only this poll orders the two queues.
    while (statusOf(last) != CL_COMPLETE) std::this_thread::sleep_for(std::chrono::milliseconds(2));
    stir(first, second, frame);
    stir(second, first, frame);
    stage.report(stage.read(two), second);
  }
});

/** Each frame enqueues work that the next one lets go, after it has run work that was enqueued later. */
static const Case userEvents("user-events", [](Stage& stage) {
  Words state = noise(1), input(kWords);
  const cl_mem target = stage.buffer(state), source = stage.buffer(input), other = stage.buffer(noise(2));
  const cl_command_queue held = stage.newQueue();
  const cl_kernel kernel = stage.kernel("stir");
  cl_event gate = nullptr;
  for (unsigned frame = 0; frame <= stage.frames; frame++) {
    if (gate) {
      // The write is filled in only now.
      std::ranges::copy(noise(frame), input.begin());
      ok(clSetUserEventStatus(gate, CL_COMPLETE));
      ok(clReleaseEvent(gate));
      ok(clFinish(held));
      stir(state, input, frame - 1);
    }
    if (frame == stage.frames) break;
    gate = clCreateUserEvent(stage.context, Checked());
    ok(clEnqueueWriteBuffer(held, source, CL_FALSE, 0, kBytes, input.data(), 1, &gate, nullptr));
    stage.stir(kernel, target, source, frame, held);
    stage.stir(kernel, target, other, 7);
    stir(state, noise(2), 7);
    stage.report(stage.read(target), state);
  }
});

static const Case gatedReads("gated-reads", [](Stage& stage) {
  Words state = noise(1), found(kWords);
  const cl_mem target = stage.buffer(state), source = stage.buffer(noise(2));
  const cl_kernel kernel = stage.kernel("stir");
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    const cl_event gate = clCreateUserEvent(stage.context, Checked());
    stage.stir(kernel, target, source, frame, nullptr, {gate});
    auto* mapped = static_cast<uint32_t*>(
        clEnqueueMapBuffer(stage.queue, source, CL_FALSE, CL_MAP_READ, 0, kBytes, 0, nullptr, nullptr, Checked()));
    const auto open = [&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
      ok(clSetUserEventStatus(gate, CL_COMPLETE));
    };
    // A read that blocks needs another thread to let it go.
    const bool blocks = frame % 2;
    std::jthread opener = blocks ? std::jthread(open) : std::jthread();
    ok(clEnqueueReadBuffer(stage.queue, target, blocks, 0, kBytes, found.data(), 0, nullptr, nullptr));
    blocks ? opener.join() : open();
    ok(clFinish(stage.queue));
    stir(state, Words(mapped, mapped + kWords), frame);
    ok(clEnqueueUnmapMemObject(stage.queue, source, mapped, 0, nullptr, nullptr));
    ok(clReleaseEvent(gate));
    stage.report(found, state);
    std::ranges::fill(found, 0);
  }
});

static const Case callbacks("callbacks", [](Stage& stage) {
  static cl_kernel kernel;
  static std::atomic<unsigned> destroyed, told;
  const char* text = kSource;
  stage.program = clCreateProgramWithSource(stage.context, 1, &text, nullptr, Checked());
  const auto built = [](cl_program program, void*) { kernel = clCreateKernel(program, "stir", Checked()); };
  ok(clBuildProgram(stage.program, 0, nullptr, nullptr, built, nullptr));
  Words state = noise(1);
  const cl_mem target = stage.buffer(state);
  const cl_command_queue other = stage.newQueue();
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    const cl_mem source = stage.buffer(noise(frame));
    ok(clSetMemObjectDestructorCallback(source, [](cl_mem, void*) { destroyed++; }, nullptr));
    cl_event done;
    stage.stir(kernel, target, source, frame, other, {}, &done);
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
    stage.report(stage.read(target), state);
  }
});

static const Case threads("threads", [](Stage& stage) {
  std::vector<Words> states{noise(1), noise(2), noise(3)};
  const Words input = noise(4);
  const cl_mem source = stage.buffer(input), sum = stage.buffer(input);
  std::vector<cl_mem> targets;
  std::vector<cl_kernel> kernels;
  for (const Words& state : states) targets.push_back(stage.buffer(state)), kernels.push_back(stage.kernel("stir"));
  Words total = input;
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    std::vector<std::jthread> workers;
    for (size_t at = 0; at < states.size(); at++) {
      workers.emplace_back([&, at] {
        for (uint32_t salt = 0; salt < 5; salt++)
          stage.stir(kernels[at], targets[at], source, salt), stir(states[at], input, salt);
      });
    }
    workers.clear();
    for (size_t at = 0; at < states.size(); at++)
      stage.stir(kernels[0], sum, targets[at], 0), stir(total, states[at], 0);
    stage.report(stage.read(sum), total);
  }
});

/** A write takes its bytes from where a read has yet to put them, and a callback is due all the while. */
static const Case forwardedReads("forwarded-reads", [](Stage& stage) {
  Words state = noise(1), host(kWords);
  const cl_mem target = stage.buffer(state), copy = stage.buffer(host);
  const cl_kernel kernel = stage.kernel("stir");
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    static std::atomic<bool> enqueued;
    enqueued = false;
    const cl_event gate = clCreateUserEvent(stage.context, Checked());
    cl_event first;
    stage.stir(kernel, target, copy, frame, nullptr, {gate}, &first);
    const auto linger = [](cl_event, cl_int, void*) {
      while (!enqueued) std::this_thread::yield();
    };
    ok(clSetEventCallback(first, CL_COMPLETE, linger, nullptr));
    stir(state, frame ? Words(state) : Words(kWords), frame);
    ok(clEnqueueReadBuffer(stage.queue, target, CL_FALSE, 0, kBytes, host.data(), 0, nullptr, nullptr));
    if (frame % 2) ok(clSetUserEventStatus(gate, CL_COMPLETE));
    ok(clEnqueueWriteBuffer(stage.queue, copy, CL_FALSE, 0, kBytes, host.data(), 0, nullptr, nullptr));
    enqueued = true;
    if (frame % 2 == 0) ok(clSetUserEventStatus(gate, CL_COMPLETE));
    for (cl_event event : {gate, first}) ok(clReleaseEvent(event));
    // The first read has ended the frame.
    ok(clEnqueueCopyBuffer(stage.queue, copy, target, 0, 0, kBytes, 0, nullptr, nullptr));
    stage.report(stage.mapped(copy), state);
  }
});
