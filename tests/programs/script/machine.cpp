// Runs a script of Vulkan calls, one a line. It knows no command: tests/generated/vulkan lays out every argument, and
// keeps the calls valid.
#include <dlfcn.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <mutex>

#include "arguments.h"
#include "framework/framework.h"

namespace {

using Lines = std::vector<std::string>;

template <class T>
T* pointer(uint64_t address) {
  return reinterpret_cast<T*>(address);
}

// Frames end on a device of their own, so that the programs' work can stay in flight.
struct Presenter {
  Gpu gpu;
  Buffer picture{gpu, pattern(0)};
  Screen screen{gpu};
};

class Machine {
 public:
  // Outside a turn, a line runs at once. Turns wait for `run THREADS`, and may then run at the same time.
  void runScript(std::istream& script) {
    std::vector<Lines> turns;
    for (std::string line; std::getline(script, line);) {
      if (line == "turn") {
        turns.emplace_back();
      } else if (line.starts_with("run ")) {
        runTurns(std::exchange(turns, {}), std::stoul(line.substr(4)));
      } else if (turns.empty()) {
        runLine(line);
      } else {
        turns.back().push_back(line);
      }
    }
  }

  void writeLogs(std::ostream& file) const {
    for (const auto& [program, text] : logs_) file << text;
  }

 private:
  void runTurns(const std::vector<Lines>& turns, size_t threads) {
    const auto runShare = [&](size_t first) {
      for (size_t at = first; at < turns.size(); at += threads) runLines(turns[at]);
    };
    std::vector<std::jthread> others;
    for (size_t first = 1; first < threads; first++) others.emplace_back(runShare, first);
    runShare(0);
  }

  // `onThread COUNT` gives the next lines to a thread that lives just for them.
  void runLines(std::span<const std::string> lines) {
    for (size_t at = 0; at < lines.size(); at++) {
      if (!lines[at].starts_with("onThread ")) {
        runLine(lines[at]);
        continue;
      }
      const size_t count = std::stoul(lines[at].substr(9));
      std::thread([&] { runLines(lines.subspan(at + 1, count)); }).join();
      at += count;
    }
  }

  // After the arguments, `:into VARIABLE` keeps the result, `:expect RESULT` checks it and `:until RESULT` polls for
  // it.
  void runLine(const std::string& line) {
    const std::string name = line.substr(0, line.find(' '));
    Arguments arguments(line.c_str() + name.size(), variables_);
    const auto call = [&] { return name.starts_with("vk") ? callVulkan(name, arguments) : callHost(name, arguments); };
    const std::string_view ending = arguments.rest();
    const int operand = ending.empty() ? 0 : std::atoi(ending.data() + ending.find(' '));
    if (ending.starts_with(":until")) return pollUntil(name.c_str(), [&] { return int32_t(call()) == operand; });
    const uint64_t result = call();
    if (ending.starts_with(":into")) variables_.at(operand) = result;
    if (ending.starts_with(":expect") && int32_t(result) != operand) {
      fail(line + " returned " + std::to_string(int32_t(result)));
    }
    arguments.storeOutputs();
  }

  // On the 64-bit ABIs of Linux, a function whose parameters are all integers or pointers ignores further arguments.
  uint64_t callVulkan(const std::string& name, const Arguments& a) {
    void* function = dlsym(RTLD_DEFAULT, name.c_str());
    if (!function)
      function = reinterpret_cast<void*>(
          vkGetDeviceProcAddr(name.starts_with("vkCmd") ? deviceOf(a[0]) : VkDevice(a[0]), name.c_str()));
    if (!function) fail(name + " is missing");
    std::unique_lock lock(queues_, std::defer_lock);
    if (name.starts_with("vkQueue") || name == "vkDeviceWaitIdle") lock.lock();
    if (name == "vkAllocateCommandBuffers") noteDevice(a[0]);
    using W = uint64_t;
    return reinterpret_cast<W (*)(W, W, W, W, W, W, W, W, W, W, W)>(function)(a[0], a[1], a[2], a[3], a[4], a[5], a[6],
                                                                              a[7], a[8], a[9], a[10]);
  }

  // A device and its command buffers start with the same pointer, to the loader's table of commands.
  void noteDevice(uint64_t device) {
    const std::lock_guard lock(tables_);
    devices_[*pointer<void*>(device)] = VkDevice(device);
  }

  VkDevice deviceOf(uint64_t commandBuffer) {
    const std::lock_guard lock(tables_);
    return devices_.at(*pointer<void*>(commandBuffer));
  }

  // `HostFunction` in tests/generated/vulkan/script.ts names the arguments.
  uint64_t callHost(const std::string& name, const Arguments& a) {
    if (name == "allocateHost") return uint64_t(std::memset(std::aligned_alloc(4096, a[0]), 0, a[0]));
    if (name == "loadShader") return loadShader(pointer<char>(a[0]));
    if (name == "reserveVariables") {
      variables_.resize(a[0]);
    } else if (name == "writePattern") {
      const uint32_t mask = uint32_t(a[3]), seed = uint32_t(a[2]);
      std::vector<uint32_t> words(a[1] / 4 + 1);
      for (uint32_t at = 0; mask && at < words.size(); at++) words[at] = stir(at, seed) & mask;
      std::memcpy(pointer<void>(a[0]), words.data(), a[1]);
    } else if (name == "copyBytes") {
      std::memmove(pointer<void>(a[0]), pointer<void>(a[1]), a[2]);
    } else if (name == "expectAtMost") {
      if (a[0] > a[1]) fail("the driver needs " + std::to_string(a[0]) + " bytes, not " + std::to_string(a[1]));
    } else if (name == "log") {
      log(a[0], a[1], {pointer<uint32_t>(a[2]), a[3] / 4});
    } else if (name == "present") {
      if (!presenter_) presenter_.emplace();
      presenter_->screen.show(presenter_->picture, {});
    } else {
      fail("there is no function named " + name);
    }
    return 0;
  }

  uint64_t loadShader(const char* name) {
    std::ifstream file(std::filesystem::canonical("/proc/self/exe").parent_path() / "script" / name, std::ios::binary);
    expect(file.is_open(), "cannot read a shader");
    const std::lock_guard lock(tables_);
    return uint64_t(shaders_.try_emplace(name, std::istreambuf_iterator(file), std::istreambuf_iterator<char>())
                        .first->second.data());
  }

  void log(uint64_t program, uint64_t label, Words words) {
    uint32_t hash = 0;
    for (const uint32_t word : words) hash = stir(hash, word);
    const std::lock_guard lock(tables_);
    std::string& text = logs_[program];
    text += std::to_string(program) + " " + std::to_string(label);
    for (const uint32_t word : words.size() <= 4 ? words : Words(&hash, 1)) text += " " + std::to_string(word);
    text += "\n";
  }

  // No two threads write one of them.
  std::vector<uint64_t> variables_;
  std::mutex queues_, tables_;
  std::map<uint64_t, std::string> logs_;
  std::map<std::string, std::string> shaders_;
  std::map<void*, VkDevice> devices_;
  std::optional<Presenter> presenter_;
};

}  // namespace

CASE("scripted", "scripted") {
  expect(options().script, "this case needs --script FILE");
  std::ifstream script(options().script);
  expect(script.is_open(), "cannot read the script");
  const char* readBacks = std::getenv("READ_BACKS");
  expect(readBacks, "this case writes to the file that READ_BACKS names");
  Machine machine;
  machine.runScript(script);
  std::ofstream file(readBacks);
  machine.writeLogs(file);
}
