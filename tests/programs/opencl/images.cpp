#include "stage.h"

/** One word a texel. */
static const cl_image_format kFormat{CL_R, CL_UNSIGNED_INT32};
static const size_t kZero[3] = {};

static const Case sampledImages("sampled-images", [](Stage& stage) {
  const size_t whole[] = {16, 16, 1};
  // The host's rows are 20 words apart.
  Words padded = noise(1, 320), state(kWords);
  for (size_t i = 0; i < kWords; i++) state[i] = padded[i / 16 * 20 + i % 16];
  const cl_image_desc plain{CL_MEM_OBJECT_IMAGE2D, 16, 16};
  cl_mem images[] = {
      clCreateImage2D(stage.context, CL_MEM_COPY_HOST_PTR, &kFormat, 16, 16, 80, padded.data(), Checked()),
      clCreateImage(stage.context, 0, &kFormat, &plain, nullptr, Checked())};
  const cl_kernel kernel = stage.kernel("blend");
  setArgument(kernel, 2,
              clCreateSampler(stage.context, CL_FALSE, CL_ADDRESS_CLAMP_TO_EDGE, CL_FILTER_NEAREST, Checked()));
  for (uint32_t frame = 0; frame < stage.frames; frame++, std::swap(images[0], images[1])) {
    setArgument(kernel, 0, images[1]);
    setArgument(kernel, 1, images[0]);
    setArgument(kernel, 3, frame);
    ok(clEnqueueNDRangeKernel(stage.queue, kernel, 2, nullptr, whole, nullptr, 0, nullptr, nullptr));
    for (size_t i = 0; i < kWords; i++) state[i] = i % 16 == 15 ? state[i - 1] : state[i + 1] + frame;
    Words found(kWords);
    cl_event event;
    ok(clEnqueueReadImage(stage.queue, images[1], CL_FALSE, kZero, whole, 0, 0, found.data(), 0, nullptr, &event));
    ok(clWaitForEvents(1, &event));
    ok(clReleaseEvent(event));
    stage.report(found, state);
  }
});

static const Case imageTransfers("image-transfers", [](Stage& stage) {
  const size_t whole[] = {8, 8, 4}, box[] = {2, 2, 2};
  const cl_image_desc volume{CL_MEM_OBJECT_IMAGE3D, 8, 8, 4}, layers{CL_MEM_OBJECT_IMAGE2D_ARRAY, 8, 8, 0, 4};
  Words state = noise(1);
  const cl_mem first = clCreateImage(stage.context, CL_MEM_COPY_HOST_PTR, &kFormat, &volume, state.data(), Checked());
  const cl_mem second = clCreateImage(stage.context, CL_MEM_HOST_NO_ACCESS, &kFormat, &layers, nullptr, Checked());
  const cl_mem staging = stage.buffer(state);
  const auto at = [&](const size_t* origin, size_t i) -> uint32_t& {
    return state[origin[0] + i % 2 + (origin[1] + i / 2 % 2) * 8 + (origin[2] + i / 4) * 64];
  };
  for (uint32_t frame = 0; frame < stage.frames; frame++) {
    const size_t written[] = {frame % 6, 0, 1}, filled[] = {frame % 6, 2, 0}, mapped[] = {frame % 6, 5, 2};
    const Words host = noise(frame, 32);
    ok(clEnqueueWriteImage(stage.queue, first, CL_TRUE, written, box, 12, 48, host.data(), 0, nullptr, nullptr));
    for (size_t i = 0; i < 8; i++) at(written, i) = host[i % 2 + i / 2 % 2 * 3 + i / 4 * 12];
    const uint32_t color[4] = {frame};
    ok(clEnqueueFillImage(stage.queue, first, color, filled, box, 0, nullptr, nullptr));
    for (size_t i = 0; i < 8; i++) at(filled, i) = frame;
    size_t row, slice;
    auto* texels = static_cast<uint32_t*>(clEnqueueMapImage(stage.queue, first, CL_TRUE, CL_MAP_WRITE, mapped, box,
                                                            &row, &slice, 0, nullptr, nullptr, Checked()));
    texels[1 + (row + slice) / 4] = at(mapped, 7) = frame;
    ok(clEnqueueUnmapMemObject(stage.queue, first, texels, 0, nullptr, nullptr));
    if (frame % 2 == 0) ok(clEnqueueCopyImage(stage.queue, first, second, kZero, kZero, whole, 0, nullptr, nullptr));
    ok(clEnqueueCopyImageToBuffer(stage.queue, first, staging, kZero, whole, 0, 0, nullptr, nullptr));
    if (frame % 2) ok(clEnqueueCopyBufferToImage(stage.queue, staging, second, 0, kZero, whole, 0, nullptr, nullptr));
    ok(clEnqueueCopyImageToBuffer(stage.queue, second, staging, kZero, whole, 0, 0, nullptr, nullptr));
    stage.report(stage.read(staging), state);
  }
});

static const Case imageInBuffer("image-in-buffer", [](Stage& stage) {
  Words state = noise(1);
  const Words input = noise(2);
  const cl_mem target = stage.buffer(state), source = stage.buffer(input);
  cl_image_desc row{CL_MEM_OBJECT_IMAGE1D_BUFFER, kWords};
  row.buffer = target;
  const cl_mem image = clCreateImage(stage.context, 0, &kFormat, &row, nullptr, Checked());
  const cl_kernel kernel = stage.kernel("stir");
  for (uint32_t frame = 0; frame < stage.frames; frame++) {
    const size_t origin[] = {frame % kWords, 0, 0}, one[] = {1, 1, 1}, whole[] = {kWords, 1, 1};
    ok(clEnqueueWriteImage(stage.queue, image, CL_TRUE, origin, one, 0, 0, &frame, 0, nullptr, nullptr));
    state[origin[0]] = frame;
    stage.stir(kernel, target, source, frame);
    stir(state, input, frame);
    Words found(kWords);
    ok(clEnqueueReadImage(stage.queue, image, CL_TRUE, kZero, whole, 0, 0, found.data(), 0, nullptr, nullptr));
    stage.report(found, state);
  }
});
