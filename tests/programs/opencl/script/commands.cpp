#include <tuple>

#include "script.h"

namespace {

/** Only a list in braces is sure to take the line's numbers from left to right. */
template <class Function, class... Arguments>
void runWith(const Command& command, Function function, std::tuple<Arguments...> arguments) {
  std::apply([&](auto... each) { command.run(function, each...); }, arguments);
}

#define COMMAND(name, function, ...) \
  {name, [](Line& l, const Command& c) { runWith(c, function, std::tuple{__VA_ARGS__}); }}
#define RECTANGLE                                                                                                      \
  l.memory(), cl_bool(l.number()), l.triple(), l.triple(), l.triple(), l.number(), l.number(), l.number(), l.number(), \
      l.address()
#define TEXELS l.memory(), cl_bool(l.number()), l.triple(), l.triple(), l.number(), l.number(), l.address()

constexpr size_t kOne = 1;

}  // namespace

const Commands kCommands{
    COMMAND("write", clEnqueueWriteBuffer, l.memory(), cl_bool(l.number()), l.number(), l.number(), l.address()),
    COMMAND("read", clEnqueueReadBuffer, l.memory(), cl_bool(l.number()), l.number(), l.number(), l.address()),
    COMMAND("writeRect", clEnqueueWriteBufferRect, RECTANGLE),
    COMMAND("readRect", clEnqueueReadBufferRect, RECTANGLE),
    COMMAND("writeImage", clEnqueueWriteImage, TEXELS),
    COMMAND("readImage", clEnqueueReadImage, TEXELS),
    COMMAND("fill", clEnqueueFillBuffer, l.memory(), l.triple(), l.number(), l.number(), l.number()),
    COMMAND("copy", clEnqueueCopyBuffer, l.memory(), l.memory(), l.number(), l.number(), l.number()),
    COMMAND("copyRect", clEnqueueCopyBufferRect, l.memory(), l.memory(), l.triple(), l.triple(), l.triple(), l.number(),
            l.number(), l.number(), l.number()),
    COMMAND("fillImage", clEnqueueFillImage, l.memory(), l.triple(), l.triple(), l.triple()),
    COMMAND("copyImage", clEnqueueCopyImage, l.memory(), l.memory(), l.triple(), l.triple(), l.triple()),
    COMMAND("imageToBuffer", clEnqueueCopyImageToBuffer, l.memory(), l.memory(), l.triple(), l.triple(), l.number()),
    COMMAND("bufferToImage", clEnqueueCopyBufferToImage, l.memory(), l.memory(), l.number(), l.triple(), l.triple()),
    COMMAND("unmap", clEnqueueUnmapMemObject, l.memory(), l.object<void*>()),
    COMMAND("svmCopy", clEnqueueSVMMemcpy, cl_bool(l.number()), l.address(), l.address(), l.number()),
    COMMAND("svmFill", clEnqueueSVMMemFill, l.address(), l.triple(), l.number(), l.number()),
    COMMAND("svmMap", clEnqueueSVMMap, cl_bool(l.number()), l.number(), l.address(), l.number()),
    COMMAND("svmUnmap", clEnqueueSVMUnmap, l.address()),
    COMMAND("launch", clEnqueueNDRangeKernel, l.object<cl_kernel>(), 1u, nullptr, &kOne, &kOne),
    {"marker", [](Line&, const Command& c) { c.run(clEnqueueMarkerWithWaitList); }},
    {"barrier", [](Line&, const Command& c) { c.run(clEnqueueBarrierWithWaitList); }},
    {"migrate",
     [](Line& l, const Command& c) {
       const cl_mem memory = l.memory();
       c.run(clEnqueueMigrateMemObjects, 1u, &memory, 0u);
     }},
    {"svmMigrate",
     [](Line& l, const Command& c) {
       const void* pointer = l.address();
       c.run(clEnqueueSVMMigrateMem, 1u, &pointer, nullptr, 0u);
     }},
    {"svmFree",
     [](Line& l, const Command& c) {
       void* pointer = l.object<void*>();
       c.run(clEnqueueSVMFree, 1u, &pointer, nullptr, nullptr);
     }},
    {"map",
     [](Line& l, const Command& c) {
       void*& made = l.made();
       const cl_mem buffer = l.memory();
       const uint64_t blocking = l.number(), flags = l.number(), offset = l.number(), size = l.number();
       made = clEnqueueMapBuffer(c.queue, buffer, cl_bool(blocking), flags, offset, size, c.count(), c.list(), c.event,
                                 Checked());
     }},
    {"mapImage",
     [](Line& l, const Command& c) {
       const uint64_t id = l.number();
       const cl_mem image = l.memory();
       const uint64_t blocking = l.number(), flags = l.number();
       const size_t *origin = l.triple(), *region = l.triple();
       auto& [rowPitch, slicePitch] = l.program.pitches[id];
       l.program.objects[id] = clEnqueueMapImage(c.queue, image, cl_bool(blocking), flags, origin, region, &rowPitch,
                                                 &slicePitch, c.count(), c.list(), c.event, Checked());
     }},
};
