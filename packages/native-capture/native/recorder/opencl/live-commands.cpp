#include "recorder/opencl/live-commands.h"

#include <unordered_map>

#include "core/opencl/program-access.h"
#include "recorder/live/program-host.h"
#include "recorder/opencl/followed-event.h"
#include "recorder/opencl/record.h"

namespace carbon::opencl {
namespace {

struct Command {
  Command(cl_command_queue queue, cl_event event) : queue(queue), followed(event) {}

  const cl_command_queue queue;
  const FollowedEvent followed;
  cl_ulong position = 0;
};

using Commands = std::vector<std::shared_ptr<Command>>;

std::mutex mutex;
Commands& commands = *new Commands;
/** By the queue's id. */
auto& counts = *new std::unordered_map<uint64_t, cl_ulong>;

void awaitCommands(std::span<const cl_command_queue> heldQueues, std::span<const cl_ulong> heldPositions) {
  std::unique_lock lock(mutex);
  const Commands all = commands;
  lock.unlock();
  for (const auto& command : all) {
    bool held = false;
    for (size_t at = 0; at < heldQueues.size(); at++) {
      held |= heldQueues[at] == command->queue && heldPositions[at] == command->position;
    }
    if (!held) driver().clWaitForEvents(1, &command->followed.event);
  }
}

ProgramAccess access{awaitCommands};

}  // namespace

void noteEnqueued(cl_command_queue queue, cl_event event) {
  if (!Recording::current().cutLive()) return;
  static std::once_flag offered;
  std::call_once(offered, [] { offerAccess("opencl", &access); });
  const auto command = std::make_shared<Command>(queue, event);
  const std::lock_guard lock(mutex);
  command->position = counts[idOf(Kind::cl_command_queue, queue)]++;
  commands.push_back(command);
}

void forgetFinishedCommands() {
  // Declared first, so that no event is released under the lock.
  Commands finished;
  const std::lock_guard lock(mutex);
  std::erase_if(commands, [&](const auto& command) {
    if (command->followed.reported() > CL_COMPLETE) return false;
    finished.push_back(command);
    return true;
  });
}

}  // namespace carbon::opencl
