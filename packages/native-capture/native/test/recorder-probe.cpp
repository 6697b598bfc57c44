// A program and a toy API in one, which exercise the recorder's core with no driver. Its arguments are steps to take.
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <functional>
#include <map>
#include <thread>

#include "recorder/api-scope.h"
#include "recorder/call-record.h"
#include "recorder/frame-grab.h"
#include "recorder/frames.h"
#include "recorder/settings.h"
#include "recorder/validation.h"

using namespace carbon;
using namespace std::chrono_literals;

namespace {

bool showsEvents = false;
std::atomic<int> inDriver{0}, mostInDriver{0};

void say(const std::string& line) { dprintf(STDOUT_FILENO, "%s\n", line.c_str()); }

Signature* const kNone[] = {nullptr};
Signature object{R"({"kind":"handle","name":"Object"})", kNone, 0};
Signature* const kNeeds[] = {&object, nullptr};

#define COMMAND(name, id, params)                                                                               \
  Signature name {                                                                                              \
    R"({"kind":"command","api":"toy","name":")" #name R"(","id":)" #id R"(,"params":[)" params "]}", kNeeds, id \
  }

COMMAND(toyCreate, 0, R"({"name":"object","type":"Object","out":true})");
COMMAND(toyDestroy, 1, R"({"name":"object","type":"Object"})");
COMMAND(toyDraw, 2, R"({"name":"object","type":"Object"},{"name":"count","type":"i32"})");
COMMAND(toyUpload, 3, R"({"name":"seed","type":"u32"},{"name":"bytes","type":"data"})");
COMMAND(toyPresent, 4, "");
COMMAND(toyWork, 5, R"({"name":"label","type":"string"})");

/** An entry point. `encode` stores the call, unless this process is not recorded. */
void call(Signature& command, const std::function<void(CallRecord&)>& encode, ApiScope::Kind kind = ApiScope::returns) {
  if (!apiEnabled(Api::gles)) return;
  Recording::current().start();
  const ApiScope scope(kind);
  CallRecord record(command);
  encode(record);
}

void work(const char* label, const std::function<void()>& driver, ApiScope::Kind kind = ApiScope::returns) {
  call(
      toyWork,
      [&](CallRecord& record) {
        record.string(label);
        record.enter();
        driver();
        record.commit();
      },
      kind);
}

void create(uint64_t handle) {
  call(toyCreate, [&](CallRecord& record) {
    record.u64(HandleTable::idOf(Binding::add, 0, handle));
    record.commit();
  });
}

void destroy(uint64_t handle) {
  call(toyDestroy, [&](CallRecord& record) {
    record.u64(HandleTable::idOf(Binding::forget, 0, handle));
    record.takeNumber();
    std::this_thread::yield();
    record.commit();
  });
}

void draw(uint64_t handle, int count) {
  call(toyDraw, [&](CallRecord& record) {
    record.localTarget(HandleTable::find(0, handle));
    record.i32(count);
    record.commitLocal();
  });
}

void upload(uint32_t seed, size_t size) {
  std::vector<uint8_t> bytes(size);
  for (size_t at = 0; at < size; at++) bytes[at] = uint8_t(seed + at % 251);
  memcpy(bytes.data(), &seed, sizeof seed);
  call(toyUpload, [&](CallRecord& record) {
    record.u32(seed);
    record.data(bytes.data(), size);
    record.commit();
  });
}

/** Shows 8 x 4 pixels, of which red is x, green is y and blue is the frame. */
void present() {
  call(toyPresent, [](CallRecord& record) {
    uint8_t pixels[4][8][4];
    for (uint8_t at = 0; at < 32; at++)
      std::ranges::copy(std::array<int, 4>{int(currentFrame()), at / 8, at % 8, 0}, pixels[at / 8][at % 8]);
    if (grabsThisFrame()) recordFrameGrab({8, 4, pixels[0][0], sizeof pixels[0], Picture::bgra});
    if (endsFrames(Delimiter::eglSwapBuffers)) record.endFrame();
    record.takeNumber();
    record.commit();
  });
}

void onThreads(int count, const std::function<void(int)>& each) {
  std::vector<std::jthread> threads;
  for (int thread = 0; thread < count; thread++) threads.emplace_back(each, thread);
}

/** Each round takes over the object that any thread made last, counts on in it, and leaves a new one. Two present. */
void relay(int rounds) {
  std::atomic<uint64_t> baton{0};
  onThreads(8, [&](int thread) {
    for (int round = 0; round < rounds; round++) {
      const uint64_t mine = 1 + thread + 8 * round;
      create(mine);
      for (int count = 0; count < 20; count++) draw(mine, count);
      upload(round % 7, 2000);
      if (const uint64_t other = baton.exchange(mine)) {
        for (int count = 20; count < 40; count++) draw(other, count);
        destroy(other);
      }
      if (thread < 2 && round % 5 == 0) present();
    }
  });
}

void overlap() {
  work("first", [] {});
  std::atomic<bool> released{false};
  const std::jthread waiter([&] { work("wait", [&] { released.wait(false); }, ApiScope::waits); });
  onThreads(4, [](int) {
    work("sleep", [] {
      if (const int now = ++inDriver; now > mostInDriver) mostInDriver = now;
      for (int wait = 0; wait < 100 && mostInDriver < 2; wait++)
        std::this_thread::sleep_for(settings().debugSerialiseCalls ? 100us : 50ms);
      inDriver--;
    });
  });
  released = true;
  released.notify_all();
  say(mostInDriver > 1 ? "together" : "one at a time");
}

void forkAndWait(int frames) {
  if (const pid_t child = fork()) return void(waitpid(child, nullptr, 0));
  while (frames--) present();
  exit(0);
}

void await(const char* file) {
  for (say(std::string("awaits ") + file); access(file, F_OK) != 0;) std::this_thread::sleep_for(5ms);
}

void awaitSignal() {
  sigset_t all, before;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &before);
  say("awaits a signal");
  sigsuspend(&before);
  sigprocmask(SIG_SETMASK, &before, nullptr);
}

uint32_t uploads = 0;

const std::map<std::string, std::function<void(const char*)>> kSteps = {
    {"frames",
     [](const char* count) {
       for (int left = atoi(count); left--; present()) draw(0, -left);
     }},
    {"draws",
     [](const char* count) {
       for (int left = atoi(count); left--;) draw(0, left);
     }},
    {"upload", [](const char* size) { upload(uploads++, atoi(size)); }},
    {"uploadFrames",
     [](const char* count) {
       for (int left = atoi(count); left--; present()) upload(uploads++, 100'000);
     }},
    {"work",
     [](const char* label) {
       work(label, [] {
         if (showsEvents) say("driver");
       });
     }},
    {"dieInDriver", [](const char*) { work("fatal", [] { raise(SIGKILL); }); }},
    {"validate", [](const char* text) { work("invalid", [&] { reportValidation(Severity::error, text); }); }},
    {"relay", [](const char* rounds) { relay(atoi(rounds)); }},
    {"overlap", [](const char*) { overlap(); }},
    {"fork", [](const char* frames) { forkAndWait(atoi(frames)); }},
    {"raise", [](const char* number) { raise(atoi(number)); }},
    {"exit", [](const char* status) { exit(atoi(status)); }},
    {"closeAll", [](const char*) { closefrom(3); }},
    {"chdir",
     [](const char* folder) {
       if (chdir(folder) != 0) abort();
     }},
    {"events", [](const char* on) { showsEvents = atoi(on); }},
    {"settings", [](const char*) { say(settingsJson()); }},
    {"await", await},
    {"awaitSignal", [](const char*) { awaitSignal(); }},
    {"trigger", [](const char* count) { std::ofstream("trigger") << count << '\n'; }},
    {"say", say},
};

}  // namespace

// The recorder's own call comes here, so that a test can see when it waits for the disk.
extern "C" int fdatasync(int) {
  if (showsEvents) say("sync");
  return 0;
}

int main(int count, char** steps) {
  for (int at = 1; at < count; at++) {
    const char* equals = strchrnul(steps[at], '=');
    kSteps.at(std::string(steps[at], equals - steps[at]))(equals + (*equals != 0));
  }
}
