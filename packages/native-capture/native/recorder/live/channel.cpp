#include "recorder/live/channel.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <cstring>

namespace carbon {
namespace {

constexpr int kConnectSeconds = 5;

struct __attribute__((packed)) Header {
  uint32_t size;
  uint8_t type;
};

void setOption(int socket, int level, int name, auto value) { setsockopt(socket, level, name, &value, sizeof value); }

int connectTo(const sockaddr* address, socklen_t size, std::string& error) {
  const int socket = ::socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  // On Linux this limits `connect` too. Later sends must wait for a slow server, so it is then lifted.
  setOption(socket, SOL_SOCKET, SO_SNDTIMEO, timeval{kConnectSeconds, 0});
  int result = -1;
  while (socket >= 0 && (result = connect(socket, address, size)) != 0 && errno == EINTR) continue;
  if (result == 0 || (socket >= 0 && errno == EISCONN)) {
    setOption(socket, SOL_SOCKET, SO_SNDTIMEO, timeval{});
    return socket;
  }
  error = strerror(errno == EINPROGRESS ? ETIMEDOUT : errno);
  if (socket >= 0) ::close(socket);
  return -1;
}

ino_t inodeOf(int file) {
  struct stat facts{};
  return fstat(file, &facts) == 0 && S_ISSOCK(facts.st_mode) ? facts.st_ino : 0;
}

}  // namespace

std::unique_ptr<Channel> Channel::toSocketFile(const std::string& path, std::string& error) {
  sockaddr_un address{AF_UNIX, {}};
  path.copy(address.sun_path, sizeof address.sun_path - 1);
  const int socket = connectTo(reinterpret_cast<sockaddr*>(&address), sizeof address, error);
  return socket < 0 ? nullptr : std::make_unique<Channel>(socket);
}

std::unique_ptr<Channel> Channel::toHost(const std::string& host, uint16_t port, std::string& error) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int code = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found)) {
    error = gai_strerror(code);
    return nullptr;
  }
  int socket = -1;
  for (addrinfo* each = found; each && socket < 0; each = each->ai_next)
    socket = connectTo(each->ai_addr, each->ai_addrlen, error);
  freeaddrinfo(found);
  if (socket < 0) return nullptr;
  setOption(socket, IPPROTO_TCP, TCP_NODELAY, 1);
  // A server whose machine has gone must not hold the program at a range's start for ever.
  setOption(socket, SOL_SOCKET, SO_KEEPALIVE, 1);
  for (const int name : {TCP_KEEPIDLE, TCP_KEEPINTVL, TCP_KEEPCNT}) setOption(socket, IPPROTO_TCP, name, 5);
  return std::make_unique<Channel>(socket);
}

Channel::Channel(int socket) : socket_(socket), inode_(inodeOf(socket)) {}

// A program may close descriptors that it does not know, and then get the same number for a file of its own.
bool Channel::stillOurs() {
  if (socket_ < 0) return false;
  if (inodeOf(socket_) == inode_) return true;
  socket_ = -1;
  error_ = "the program closed it";
  return false;
}

void Channel::close() {
  if (stillOurs()) ::close(socket_);
  socket_ = -1;
}

void Channel::hangUp(int seconds) {
  if (stillOurs() && shutdown(socket_, SHUT_WR) == 0) receive(seconds);
  close();
}

bool Channel::fail(const std::string& cause) {
  error_ = cause;
  close();
  return false;
}

bool Channel::send(Out type, std::string_view head, std::string_view body) {
  if (!stillOurs()) return false;
  Header header{uint32_t(head.size() + body.size()), uint8_t(type)};
  iovec pieces[] = {{&header, sizeof header},
                    {const_cast<char*>(head.data()), head.size()},
                    {const_cast<char*>(body.data()), body.size()}};
  const msghdr message{.msg_iov = pieces, .msg_iovlen = std::size(pieces)};
  for (size_t left = sizeof header + header.size; left;) {
    const ssize_t count = sendmsg(socket_, &message, MSG_NOSIGNAL);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return fail(strerror(errno));
    size_t sent = size_t(count);
    left -= sent;
    for (iovec& piece : pieces) {
      const size_t gone = std::min(sent, piece.iov_len);
      piece = {static_cast<char*>(piece.iov_base) + gone, piece.iov_len - gone};
      sent -= gone;
    }
  }
  return true;
}

bool Channel::read(void* into, size_t size, int seconds) {
  for (size_t done = 0; done < size;) {
    pollfd readable{socket_, POLLIN, 0};
    const int ready = poll(&readable, 1, seconds < 0 ? -1 : seconds * 1000);
    if (ready == 0) return fail("it does not answer");
    const ssize_t count = ready < 0 ? -1 : recv(socket_, static_cast<char*>(into) + done, size - done, 0);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return fail(count ? strerror(errno) : "it closed the connection");
    done += size_t(count);
  }
  return true;
}

std::optional<Channel::Message> Channel::receive(int seconds) {
  Header header;
  if (!stillOurs() || !read(&header, sizeof header, seconds)) return {};
  if (header.size > kLongestPiece || header.type < uint8_t(In::refuse) || header.type > uint8_t(In::resume)) {
    fail("it is not a Carbon server");
    return {};
  }
  Message message{In(header.type), std::string(header.size, 0)};
  if (!read(message.payload.data(), header.size, seconds)) return {};
  return message;
}

}  // namespace carbon
