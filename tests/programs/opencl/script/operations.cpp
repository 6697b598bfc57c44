#include <atomic>
#include <cstring>
#include <thread>

#include "script.h"

const char* const kScriptKernels = R"(
kernel void stir(global uint* target, global const uint* source, uint count, uint salt) {
  for (uint i = 0; i < count; i++) target[i] = target[i] * 31 + source[i] + salt;
}
kernel void chase(global const ulong* table, uint count, uint salt) {
  global uint *target = (global uint*)table[0], *source = (global uint*)table[1];
  for (uint i = 0; i < count; i++) target[i] = target[i] * 17 + source[i] + salt;
}
kernel void look(global uint* target, read_only image2d_t image, sampler_t sampler, uint count) {
  for (uint i = 0; i < count; i++) target[i] += read_imageui(image, sampler, (int2)(i % 5, i / 5)).x;
}
#define PAINT(kind, at) \
  kernel void paint_##kind(read_write image##kind##_t image, global const uint* source, uint w, uint h, uint d) { \
    for (int z = 0; z < d; z++) for (int y = 0; y < h; y++) for (int x = 0; x < w; x++) \
      write_imageui(image, at, (read_imageui(image, at) * 3 + source[(x + y + z) % 16]) & 127); \
  }
PAINT(1d, x) PAINT(1d_buffer, x) PAINT(1d_array, (int2)(x, y)) PAINT(2d, (int2)(x, y))
PAINT(2d_array, (int4)(x, y, z, 0)) PAINT(3d, (int4)(x, y, z, 0))
)";

namespace {

constexpr const char* kKernelNames[] = {"stir",           "chase",    "look",           "paint_1d", "paint_1d_buffer",
                                        "paint_1d_array", "paint_2d", "paint_2d_array", "paint_3d"};

void scribble(uint8_t* start, size_t size, uint64_t seed) {
  memcpy(start, noise(uint32_t(seed), size / 4 + 1).data(), size);
}

void print(Program& program, const uint8_t* start, size_t size) {
  uint32_t sum = 0;
  for (size_t at = 0; at < size; at++) sum = sum * 33 + start[at];
  program.readBacks += ' ' + std::to_string(sum);
}

/** Visits the rows of a mapped image. */
void forEachRow(Line& line, const auto& visit) {
  const uint64_t id = line.number();
  const auto [rowPitch, slicePitch] = line.program.pitches.at(id);
  const size_t* box = line.triple();
  for (size_t row = 0; row < box[1] * box[2]; row++) {
    visit(static_cast<uint8_t*>(line.program.objects.at(id)) + row % box[1] * rowPitch + row / box[1] * slicePitch,
          box[0]);
  }
}

void waitUntil(const auto& done) {
  while (!done()) std::this_thread::sleep_for(std::chrono::microseconds(100));
}

template <class Value>
void setNext(Line& line, const auto& valueOf) {
  const auto kernel = line.object<cl_kernel>();
  const auto index = cl_uint(line.number());
  setArgument<Value>(kernel, index, valueOf());
}

}  // namespace

const Operations kOperations{
    {"queue",
     [](Line& l) {
       void*& made = l.made();
       const cl_queue_properties properties[] = {CL_QUEUE_PROPERTIES, l.number(), 0};
       made = clCreateCommandQueueWithProperties(l.program.context, l.program.device, properties, Checked());
     }},
    {"host",
     [](Line& l) {
       void*& made = l.made();
       made = aligned_alloc(128, (l.number() + 127) / 128 * 128);
     }},
    {"buffer",
     [](Line& l) {
       void*& made = l.made();
       const uint64_t flags = l.number(), size = l.number();
       made = clCreateBuffer(l.program.context, flags, size, l.address(), Checked());
     }},
    {"subBuffer",
     [](Line& l) {
       void*& made = l.made();
       const cl_mem parent = l.memory();
       const cl_buffer_region region{l.number(), l.number()};
       made = clCreateSubBuffer(parent, 0, CL_BUFFER_CREATE_TYPE_REGION, &region, Checked());
     }},
    {"image",
     [](Line& l) {
       void*& made = l.made();
       const uint64_t flags = l.number();
       const cl_image_format format{cl_uint(l.number()), cl_uint(l.number())};
       cl_image_desc image{cl_uint(l.number()), l.number(), l.number(), l.number(), l.number()};
       image.mem_object = l.memory();
       made = clCreateImage(l.program.context, flags, &format, &image, l.address(), Checked());
     }},
    {"svm",
     [](Line& l) {
       void*& made = l.made();
       const uint64_t flags = l.number();
       expect(made = clSVMAlloc(l.program.context, flags, l.number(), 0));
     }},
    {"sampler",
     [](Line& l) {
       void*& made = l.made();
       made = clCreateSampler(l.program.context, CL_FALSE, cl_uint(l.number()), CL_FILTER_NEAREST, Checked());
     }},
    {"kernel",
     [](Line& l) {
       void*& made = l.made();
       made = clCreateKernel(l.program.kernels, kKernelNames[l.number()], Checked());
     }},
    {"clone",
     [](Line& l) {
       void*& made = l.made();
       made = clCloneKernel(l.object<cl_kernel>(), Checked());
     }},
    {"setObject", [](Line& l) { setNext<void*>(l, [&] { return l.object<void*>(); }); }},
    {"setNumber", [](Line& l) { setNext<cl_uint>(l, [&] { return cl_uint(l.number()); }); }},
    {"setPointer",
     [](Line& l) {
       const auto kernel = l.object<cl_kernel>();
       const auto index = cl_uint(l.number());
       ok(clSetKernelArgSVMPointer(kernel, index, l.address()));
     }},
    {"declare",
     [](Line& l) {
       const auto kernel = l.object<cl_kernel>();
       const void* pointers[] = {l.address(), l.address()};
       ok(clSetKernelExecInfo(kernel, CL_KERNEL_EXEC_INFO_SVM_PTRS, sizeof pointers, pointers));
     }},
    {"scribble",
     [](Line& l) {
       uint8_t* start = l.address();
       const size_t size = l.number();
       scribble(start, size, l.number());
     }},
    {"scribbleRows",
     [](Line& l) {
       uint64_t seed = l.number();
       forEachRow(l, [&](uint8_t* row, size_t size) { scribble(row, size, seed++); });
     }},
    {"link",
     [](Line& l) {
       uint8_t *const place = l.address(), *const pointer = l.address();
       memcpy(place, &pointer, sizeof pointer);
     }},
    {"print",
     [](Line& l) {
       const uint8_t* start = l.address();
       print(l.program, start, l.number());
     }},
    {"printRows", [](Line& l) { forEachRow(l, [&](uint8_t* row, size_t size) { print(l.program, row, size); }); }},
    {"userEvent", [](Line& l) { l.made() = clCreateUserEvent(l.program.context, Checked()); }},
    {"set", [](Line& l) { ok(clSetUserEventStatus(l.object<cl_event>(), CL_COMPLETE)); }},
    {"flush", [](Line& l) { ok(clFlush(l.object<cl_command_queue>())); }},
    {"wait",
     [](Line& l) {
       const auto event = l.object<cl_event>();
       ok(clWaitForEvents(1, &event));
     }},
    {"poll",
     [](Line& l) {
       const auto event = l.object<cl_event>();
       waitUntil([&] { return statusOf(event) == CL_COMPLETE; });
     }},
    {"callBack",
     [](Line& l) {
       void*& made = l.made();
       made = new std::atomic<bool>(false);
       const auto raise = [](cl_event, cl_int, void* flag) { *static_cast<std::atomic<bool>*>(flag) = true; };
       ok(clSetEventCallback(l.object<cl_event>(), CL_COMPLETE, raise, made));
     }},
    {"awaitCall",
     [](Line& l) {
       const auto* flag = l.object<std::atomic<bool>*>();
       waitUntil([&] { return flag->load(); });
     }},
    {"retainMemory", [](Line& l) { ok(clRetainMemObject(l.memory())); }},
    {"releaseMemory", [](Line& l) { ok(clReleaseMemObject(l.memory())); }},
    {"releaseEvent", [](Line& l) { ok(clReleaseEvent(l.object<cl_event>())); }},
    {"releaseKernel", [](Line& l) { ok(clReleaseKernel(l.object<cl_kernel>())); }},
    {"releaseQueue", [](Line& l) { ok(clReleaseCommandQueue(l.object<cl_command_queue>())); }},
    {"freeSvm", [](Line& l) { clSVMFree(l.program.context, l.object<void*>()); }},
};
