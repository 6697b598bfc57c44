#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <string>
#include <string_view>

#include "player/bytes.h"
#include "player/host.h"
#include "player/options.h"

namespace carbon {

/** Where the call being played stands in its trace. */
struct CallPlace {
  /** Empty between calls. */
  const char* name = "";
  uint64_t number = 0;
  uint64_t frame = 0;
  uint64_t thread = 0;
  bool setup = false;
  /** A transform made the call, so it has no number. */
  bool added = false;
  bool endsFrame = false;
};

/** Rows of pixels with no padding. */
struct Picture {
  uint32_t width;
  uint32_t height;
  /**
   * Channels with their widths, then how they are read, such as `B8G8R8A8_UNORM`, `R16G16_SFLOAT` or `D32_SFLOAT`.
   * Channels go by rising address, or from the top bit of a word down if the name ends as in
   * `A2B10G10R10_UNORM_PACK32`.
   */
  const char* format;
  Bytes pixels;
  bool bottomUp = false;
};

/** What an API's player knows of the replay, and how it answers. Every message names the call being played. */
class Session {
 public:
  using Send = std::function<void(Bytes)>;

  Session(ReplayOptions options, Send send, PlayerHost* host = nullptr)
      : options(std::move(options)), host(host), send_(std::move(send)) {}

  const ReplayOptions options;
  /** Set if the calls are played inside a recorded program. */
  PlayerHost* const host;
  CallPlace call;

  /** Whether the frame being presented should go to `screenshot`. */
  bool wantsScreenshot() const {
    return !call.setup && (grabbed_ || (options.screenshots && options.screenshots->has(call.frame)));
  }
  /** What a window would show. */
  void screenshot(const Picture& picture) { sendPicture(picture, false); }
  /** An image that a call asks to see, whatever `wantsScreenshot` says. */
  void showImage(const Picture& picture) { sendPicture(picture, true); }
  /** Bytes that a call asks for. */
  void fetched(Bytes bytes);

  /** Counts a comparison made for `options.check`. If it failed, `subject` "differs from the recording". */
  void checked(bool same, std::string_view subject);
  /** An error from the API's validation. Any thread may report one. */
  void invalid(std::string_view id, std::string_view text);
  /** The call went otherwise than in the recording. The replay goes on, unless `options.exitOnError`, and fails. */
  void error(std::string_view text);
  /** Something that may change the result. The same text is sent only once. */
  void warn(std::string_view text);
  /** A detail for `--verbosity full`. */
  void note(std::string_view text);
  /** Names a device that the replay runs on. The caller lists each name once. */
  void usesDevice(std::string_view name);

  /** Keeps later messages back until `catchUp`, for a call whose own must come first and cannot be made yet. */
  void holdMessages();
  /** Runs `work` as if it were part of the call `earlier`, and then sends what was kept back. */
  void catchUp(const CallPlace& earlier, const std::function<void()>& work);

  /** Polls until `done`. After `options.waitLimit` it throws a `FatalError`: "gave up waiting for `what`". */
  void waitUntil(std::string_view what, const std::function<bool()>& done) const;
  [[noreturn]] void giveUpWaiting(std::string_view what) const;

  // The rest is for the core.

  /** Differs for each call, and is 0 between calls. Another thread watches it. */
  std::atomic<uint64_t> activeCall = 0;
  /** Starts the clock of the next frame. */
  void beginFrame() { frameStart_ = std::chrono::steady_clock::now(); }
  void endFrame();
  /** Passes on a picture that the recorder grabbed, to be compared with this frame's next screenshot. */
  void expectPicture(uint32_t width, uint32_t height, uint32_t downscale, Bytes rgb);
  /** Pairs of doubles: each call's start and duration in nanoseconds. */
  void callTimes(Bytes times) { send("times", "", times); }
  /** `kind` is "fatal" or "damaged". */
  void stopped(const char* kind, std::string_view text);
  void finished(uint64_t calls);
  bool failed() const { return failed_; }

 private:
  void releaseMessages();
  void sendPicture(const Picture& picture, bool asked);
  void problem(const char* kind, std::string_view text, std::string_view id = "");
  /** `members` is JSON with a comma before each member. */
  void send(const char* type, const std::string& members, Bytes bytes = {});

  Send send_;
  std::recursive_mutex sending_;
  bool holding_ = false;
  std::string held_;
  std::vector<std::string> warned_;
  std::chrono::steady_clock::time_point frameStart_ = std::chrono::steady_clock::now();
  uint64_t checks_ = 0;
  bool grabbed_ = false;
  std::atomic<bool> failed_ = false;
};

}  // namespace carbon
