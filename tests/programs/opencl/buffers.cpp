#include <algorithm>

#include "stage.h"

static const Case feedback("feedback", [](Stage& stage) {
  Words state = noise(1);
  const cl_mem target = stage.buffer(state, CL_MEM_HOST_READ_ONLY), source = stage.buffer(state, CL_MEM_READ_ONLY);
  const cl_kernel kernel = stage.kernel("stir");
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    const Words input = noise(frame + 2);
    ok(clEnqueueWriteBuffer(stage.queue, source, CL_FALSE, 0, kBytes, input.data(), 0, nullptr, nullptr));
    stage.stir(kernel, target, source, frame);
    stir(state, input, frame);
    stage.report(stage.read(target), state);
  }
});

static const Case independentFrames("independent-frames", [](Stage& stage) {
  const Words table = noise(1);
  const cl_mem source = stage.buffer(table), target = clCreateBuffer(stage.context, 0, kBytes, nullptr, Checked());
  const cl_kernel kernel = stage.kernel("stir");
  for (uint32_t frame = 0; frame < stage.frames; frame++) {
    const cl_mem scratch = stage.buffer(noise(frame));
    ok(clEnqueueFillBuffer(stage.queue, target, &frame, 4, 0, kBytes, 0, nullptr, nullptr));
    stage.stir(kernel, target, source, frame);
    stage.stir(kernel, target, scratch, frame);
    ok(clReleaseMemObject(scratch));
    Words expected(kWords, frame);
    stir(expected, table, frame);
    stir(expected, noise(frame), frame);
    stage.report(stage.read(target), expected);
  }
});

static const Case subBuffers("sub-buffers", [](Stage& stage) {
  Words low = noise(1), high = noise(2), all = low;
  all.insert(all.end(), high.begin(), high.end());
  const cl_mem parent = stage.buffer(all, CL_MEM_HOST_NO_ACCESS), copy = stage.buffer(all);
  const cl_buffer_region regions[] = {{0, kBytes}, {kBytes, kBytes}};
  const cl_mem first = clCreateSubBuffer(parent, 0, CL_BUFFER_CREATE_TYPE_REGION, &regions[0], Checked());
  const cl_mem second = clCreateSubBuffer(parent, 0, CL_BUFFER_CREATE_TYPE_REGION, &regions[1], Checked());
  ok(clReleaseMemObject(parent));
  const cl_kernel kernel = stage.kernel("stir");
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    stage.stir(kernel, frame % 2 ? first : second, frame % 2 ? second : first, frame);
    stir(frame % 2 ? low : high, frame % 2 ? high : low, frame);
    // The parent lives on in its children, which can hand it back.
    cl_mem again;
    ok(clGetMemObjectInfo(first, CL_MEM_ASSOCIATED_MEMOBJECT, sizeof again, &again, nullptr));
    ok(clRetainMemObject(again));
    ok(clEnqueueCopyBuffer(stage.queue, again, copy, 0, 0, 2 * kBytes, 0, nullptr, nullptr));
    ok(clReleaseMemObject(again));
    std::ranges::copy(high, std::ranges::copy(low, all.begin()).out);
    stage.report(stage.read(copy, 2 * kWords), all);
  }
});

static const Case rectangles("rectangles", [](Stage& stage) {
  // Both buffers are 8 by 8 by 4 words. The host's array has wider rows.
  Words first = noise(1), second = noise(2);
  const cl_mem from = stage.buffer(first), to = stage.buffer(second);
  const size_t region[] = {12, 3, 2}, hostOrigin[] = {8, 1, 1};
  const auto each = [](auto visit) {
    for (size_t i = 0; i < 18; i++) visit(i % 3, i / 3 % 3, i / 9);
  };
  for (size_t frame = 0; frame < stage.frames; frame++) {
    const size_t step = frame % 5, origin[] = {4 * step, step, 1}, other[] = {4, step, step % 3};
    const Words host = noise(uint32_t(frame), 400);
    ok(clEnqueueWriteBufferRect(stage.queue, from, CL_TRUE, origin, hostOrigin, region, 32, 256, 40, 400, host.data(),
                                0, nullptr, nullptr));
    each([&](size_t x, size_t y, size_t z) {
      first[step + x + (step + y) * 8 + (1 + z) * 64] = host[2 + x + (1 + y) * 10 + (1 + z) * 100];
    });
    const size_t shifted[] = {4, 2, 1};
    ok(clEnqueueCopyBufferRect(stage.queue, from, to, shifted, other, region, 32, 256, 32, 256, 0, nullptr, nullptr));
    each([&](size_t x, size_t y, size_t z) {
      second[1 + x + (step + y) * 8 + (step % 3 + z) * 64] = first[1 + x + (2 + y) * 8 + (1 + z) * 64];
    });
    Words found(400, 7), expected = found;
    ok(clEnqueueReadBufferRect(stage.queue, to, CL_TRUE, shifted, hostOrigin, region, 32, 256, 40, 400, found.data(), 0,
                               nullptr, nullptr));
    each([&](size_t x, size_t y, size_t z) {
      expected[2 + x + (1 + y) * 10 + (1 + z) * 100] = second[1 + x + (2 + y) * 8 + (1 + z) * 64];
    });
    stage.report(found, expected);
  }
});

static const Case hostPointers("host-pointers", [](Stage& stage) {
  alignas(4096) static uint32_t host[2][kWords];
  Words state = noise(1), input = noise(2);
  std::ranges::copy(state, host[0]);
  std::ranges::copy(input, host[1]);
  const cl_mem target = clCreateBuffer(stage.context, CL_MEM_USE_HOST_PTR, kBytes, host[0], Checked());
  const cl_mem source = clCreateBuffer(stage.context, CL_MEM_USE_HOST_PTR, kBytes, host[1], Checked());
  const cl_kernel kernel = stage.kernel("stir");
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    // With no map, which works where the device shares the host's memory.
    host[1][frame] = input[frame] = frame;
    host[0][frame + 1] = state[frame + 1] = frame;
    // As the C++ bindings do with each copy of an object.
    ok(clRetainMemObject(source));
    stage.stir(kernel, target, source, frame);
    ok(clReleaseMemObject(source));
    stir(state, input, frame);
    stage.report(stage.read(target), state);
  }
});

static const Case maps("maps", [](Stage& stage) {
  Words state = noise(1), input;
  const cl_mem target = stage.buffer(state),
               source = clCreateBuffer(stage.context, CL_MEM_ALLOC_HOST_PTR, kBytes, nullptr, Checked());
  cl_mem_flags flags;
  ok(clGetMemObjectInfo(source, CL_MEM_FLAGS, sizeof flags, &flags, nullptr));
  expect(!(flags & CL_MEM_COPY_HOST_PTR));
  const cl_kernel kernel = stage.kernel("stir");
  const auto map = [&](cl_mem memory, cl_map_flags access, size_t first, size_t count) {
    void* start =
        clEnqueueMapBuffer(stage.queue, memory, CL_FALSE, access, first * 4, count * 4, 0, nullptr, nullptr, Checked());
    ok(clFinish(stage.queue));
    return static_cast<uint32_t*>(start);
  };
  const auto unmap = [&](cl_mem memory, void* start) {
    ok(clEnqueueUnmapMemObject(stage.queue, memory, start, 0, nullptr, nullptr));
  };
  // One mapping is always open when a frame ends.
  uint32_t* open = map(source, CL_MAP_WRITE_INVALIDATE_REGION, 0, kWords);
  std::ranges::copy(input = noise(2), open);
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    expect(clEnqueueUnmapMemObject(stage.queue, source, open, 1, nullptr, nullptr) == CL_INVALID_EVENT_WAIT_LIST);
    open[9] = input[9] = frame;
    unmap(source, open);
    stage.stir(kernel, target, source, frame);
    stir(state, input, frame);
    uint32_t* part = map(target, CL_MAP_READ | CL_MAP_WRITE, 32, 64);
    expect(part[0] == state[32]);
    part[frame % 64] = ++state[32 + frame % 64];
    unmap(target, part);
    uint32_t *once = map(target, CL_MAP_READ, 0, kWords), *twice = map(target, CL_MAP_READ, 0, kWords);
    expect(Words(twice, twice + kWords) == state);
    unmap(target, once);
    unmap(target, twice);
    open = map(source, CL_MAP_WRITE, 0, kWords);
    open[100 + frame % 100] = input[100 + frame % 100] = frame;
    stage.report(stage.read(target), state);
  }
  unmap(source, open);
});

static const Case failedCalls("failed-calls", [](Stage& stage) {
  const Words state = noise(1);
  const cl_mem target = stage.buffer(state);
  const cl_kernel kernel = stage.kernel("stir");
  uint32_t word = 0;
  cl_int error;
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    expect(!clCreateBuffer(stage.context, CL_MEM_COPY_HOST_PTR, size_t(1) << 60, &word, &error) &&
           error == CL_INVALID_BUFFER_SIZE);
    expect(!clCreateBuffer(stage.context, 0, size_t(1) << 44, nullptr, nullptr));
    expect(clEnqueueWriteBuffer(stage.queue, target, CL_TRUE, 0, size_t(1) << 40, &word, 0, nullptr, nullptr) ==
           CL_INVALID_VALUE);
    expect(clSetKernelArg(kernel, 2, size_t(1) << 40, &word) == CL_INVALID_ARG_SIZE);
    expect(!clCreateKernel(stage.program, "absent", &error) && error == CL_INVALID_KERNEL_NAME);
    expect(clEnqueueUnmapMemObject(stage.queue, target, &word, 0, nullptr, nullptr) == CL_INVALID_VALUE);
    expect(clReleaseEvent(nullptr) == CL_INVALID_EVENT);
    stage.report(stage.read(target), state);
  }
});

/** Kernels read one mapped buffer and write another. That is not allowed, but works where the device shares the host's
 * memory. */
static const Case stillMapped("still-mapped", [](Stage& stage) {
  Words state = noise(1), input = noise(2);
  const cl_mem target = stage.buffer(state), source = stage.buffer(input, CL_MEM_ALLOC_HOST_PTR);
  const auto map = [&](cl_mem memory) {
    return static_cast<uint32_t*>(clEnqueueMapBuffer(stage.queue, memory, CL_TRUE, CL_MAP_READ | CL_MAP_WRITE, 0,
                                                     kBytes, 0, nullptr, nullptr, Checked()));
  };
  uint32_t *const read = map(source), *const written = map(target);
  const cl_kernel kernel = stage.kernel("stir");
  for (unsigned frame = 0; frame < stage.frames; frame++) {
    read[frame] = input[frame] = frame;
    written[frame + 1] = state[frame + 1] = frame;
    for (uint32_t salt = 0; salt < 2; salt++) stage.stir(kernel, target, source, salt), stir(state, input, salt);
    stage.report(stage.read(target), state);
  }
});
