#include <algorithm>

#include "stage.h"

static uint32_t* allocate(Stage& stage, size_t bytes, cl_svm_mem_flags flags = 0) {
  void* start = clSVMAlloc(stage.context, CL_MEM_READ_WRITE | flags, bytes, 0);
  expect(start);
  return static_cast<uint32_t*>(start);
}

static void launch(Stage& stage, cl_kernel kernel, cl_event after = nullptr) {
  ok(clEnqueueNDRangeKernel(stage.queue, kernel, 1, nullptr, &kWords, nullptr, after != nullptr,
                            after ? &after : nullptr, nullptr));
}

/** The kernel reaches its words only through pointers in SVM, one of which leads to new memory in each frame. */
static const Case svmPointers("svm-pointers", [](Stage& stage) {
  Words state = noise(1);
  uint32_t* const all = allocate(stage, 3 * kBytes);
  uint32_t* const target = all + kWords;
  auto** const table = reinterpret_cast<uint32_t**>(allocate(stage, 4 * sizeof(void*)));
  ok(clEnqueueSVMMemcpy(stage.queue, CL_TRUE, target, state.data(), kBytes, 0, nullptr, nullptr));
  const cl_mem window = clCreateBuffer(stage.context, CL_MEM_USE_HOST_PTR, kBytes, target, Checked());
  const cl_kernel kernel = stage.kernel("chase");
  ok(clSetKernelArgSVMPointer(kernel, 0, table + 2));
  for (uint32_t frame = 0; frame < stage.frames; frame++) {
    void* source = allocate(stage, kBytes);
    ok(clEnqueueSVMMemFill(stage.queue, source, &frame, 4, kBytes, 0, nullptr, nullptr));
    ok(clEnqueueSVMMap(stage.queue, CL_TRUE, CL_MAP_WRITE, table, 4 * sizeof(void*), 0, nullptr, nullptr));
    table[2] = target, table[3] = static_cast<uint32_t*>(source);
    ok(clEnqueueSVMUnmap(stage.queue, table, 0, nullptr, nullptr));
    const void* declared[] = {all, source};
    ok(clSetKernelExecInfo(kernel, CL_KERNEL_EXEC_INFO_SVM_PTRS, sizeof declared, declared));
    launch(stage, kernel);
    const auto free = [](cl_command_queue, cl_uint, void** pointers, void* context) {
      clSVMFree(static_cast<cl_context>(context), pointers[0]);
    };
    ok(clEnqueueSVMFree(stage.queue, 1, &source, frame % 2 ? +free : nullptr, stage.context, 0, nullptr, nullptr));
    stir(state, Words(kWords, frame), 0);
    stage.report(stage.read(window), state);
  }
  ok(clReleaseMemObject(window));
  for (void* each : {static_cast<void*>(all), static_cast<void*>(table)}) clSVMFree(stage.context, each);
});

/** The host writes with no map: before a launch, while one is held up, and beside one that may be running. */
static const Case svmFineGrained("svm-fine-grained", [](Stage& stage) {
  Words state = noise(1);
  uint32_t* const target = allocate(stage, kBytes, CL_MEM_SVM_FINE_GRAIN_BUFFER);
  uint32_t* const sources = allocate(stage, 2 * kBytes, CL_MEM_SVM_FINE_GRAIN_BUFFER);
  std::ranges::copy(state, target);
  const cl_mem window = clCreateBuffer(stage.context, CL_MEM_USE_HOST_PTR, kBytes, target, Checked());
  const cl_kernel kernel = stage.kernel("stir");
  ok(clSetKernelArgSVMPointer(kernel, 0, target));
  setArgument(kernel, 2, 0u);
  for (uint32_t frame = 0; frame < stage.frames; frame++) {
    target[frame] = state[frame] = frame;
    for (uint32_t half = 0; half < 2; half++) {
      const cl_event gate = half && frame % 2 ? clCreateUserEvent(stage.context, Checked()) : nullptr;
      ok(clSetKernelArgSVMPointer(kernel, 1, sources + half * kWords));
      if (gate) launch(stage, kernel, gate);
      std::ranges::copy(noise(2 * frame + half), sources + half * kWords);
      gate ? (ok(clSetUserEventStatus(gate, CL_COMPLETE)), ok(clReleaseEvent(gate))) : launch(stage, kernel);
      stir(state, noise(2 * frame + half), 0);
    }
    stage.report(stage.read(window), state);
  }
});

/** At each frame's end a user event holds up a free, and a command that overtakes it has run on the same queue. */
static const Case svmHeldFree("svm-held-free", [](Stage& stage) {
  Words state = noise(1);
  const cl_mem target = stage.buffer(state);
  const cl_command_queue loose = stage.newQueue(CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE);
  const cl_kernel kernel = stage.kernel("stir");
  void* const spare = allocate(stage, 4);
  setArgument(kernel, 0, target);
  setArgument(kernel, 2, 0u);
  for (uint32_t frame = 0; frame < stage.frames; frame++) {
    void* source = allocate(stage, kBytes);
    ok(clEnqueueSVMMemFill(stage.queue, source, &frame, 4, kBytes, 0, nullptr, nullptr));
    ok(clSetKernelArgSVMPointer(kernel, 1, source));
    launch(stage, kernel);
    const cl_event gate = clCreateUserEvent(stage.context, Checked());
    ok(clEnqueueSVMFree(loose, 1, &source, nullptr, nullptr, 1, &gate, nullptr));
    cl_event mapped;
    ok(clEnqueueSVMMap(loose, CL_FALSE, CL_MAP_READ, spare, 4, 0, nullptr, &mapped));
    ok(clWaitForEvents(1, &mapped));
    ok(clEnqueueSVMUnmap(loose, spare, 0, nullptr, nullptr));
    stir(state, Words(kWords, frame), 0);
    stage.report(stage.read(target), state);
    ok(clSetUserEventStatus(gate, CL_COMPLETE));
    ok(clFinish(loose));
    for (cl_event event : {gate, mapped}) ok(clReleaseEvent(event));
  }
});
