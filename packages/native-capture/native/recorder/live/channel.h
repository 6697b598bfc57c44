// The framing of docs/network.md. src/recording/channel.ts is the other end.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace carbon {

/** Messages to and from a `carbon` process. One thread uses it at a time. After a failure it stays broken. */
class Channel {
 public:
  enum class Out : uint8_t { hello = 1, bytes, mark, start, stop, played, planEnd };
  enum class In : uint8_t { refuse = 1, folder, stream, plan, run, resume };

  struct Message {
    In type;
    std::string payload;
  };

  /** Senders split what is longer. */
  static constexpr size_t kLongestPiece = 1 << 20;

  // Each returns null on failure, with the cause in `error`.
  static std::unique_ptr<Channel> toSocketFile(const std::string& path, std::string& error);
  static std::unique_ptr<Channel> toHost(const std::string& host, uint16_t port, std::string& error);

  explicit Channel(int socket);
  Channel(const Channel&) = delete;
  ~Channel() { close(); }

  /** Blocks for as long as the other end is slow. The payload is `head` and then `body`. */
  bool send(Out type, std::string_view head = {}, std::string_view body = {});
  /** Waits without end unless `seconds` is given. */
  std::optional<Message> receive(int seconds = -1);
  /** Says that no more is coming, and waits for the other end to close, but for `seconds` at most. */
  void hangUp(int seconds);
  void close();

  /** Why it is broken. */
  const std::string& error() const { return error_; }

 private:
  bool stillOurs();
  bool fail(const std::string& cause);
  bool read(void* into, size_t size, int seconds);

  int socket_;
  ino_t inode_ = 0;
  std::string error_;
};

}  // namespace carbon
