// What checked mode and tracing need from MPI: a private channel, and ways to look at a request or
// a buffer without disturbing it. Nothing here touches the frame.
#include <algorithm>
#include <cstring>
#include <deque>
#include <string_view>
#include <unordered_map>

#include "core/entry.h"
#include "core/types.h"
#include "core/yielding.h"
#include "mpi/collectives/forms.h"
#include "mpi/requests/requests.h"

// From uv.h, which not every set of Node-API headers has. Its signature has never changed.
extern "C" int uv_loop_alive(const uv_loop_s* loop);  // NOLINT(readability-identifier-naming)

namespace node_mpi {
namespace {

// Carries texts between the ranks, in order, on a duplicate of the world. A text travels in pieces
// that every transport sends eagerly, so it arrives even if its sender goes off to compute.
class Channel : Owner {
 public:
  static constexpr const char* kError = "MPI_ERR_COMM";

  Channel() {
    const Waiting waiting;
    check(MPI_Comm_dup(MPI_COMM_WORLD, &comm_));
    int size = 0;
    check(MPI_Comm_size(comm_, &size));
    sent_.resize(size);
    listen();
  }

  void send(int dest, std::string_view text) {
    sent_.at(dest)++;
    for (bool last = false; !last;) {
      Outgoing& piece = outgoing_.emplace_back(Outgoing{std::string(text.substr(0, kPieceBytes))});
      text.remove_prefix(piece.bytes.size());
      last = text.empty();
      check(MPI_Isend(piece.bytes.data(), static_cast<int>(piece.bytes.size()), MPI_BYTE, dest,
                      last ? kLastPiece : kEarlierPiece, comm_, &piece.request));
    }
    for (int done = 1; done != 0 && !outgoing_.empty();) {
      check(MPI_Test(&outgoing_.front().request, &done, MPI_STATUS_IGNORE));
      if (done != 0) outgoing_.pop_front();
    }
  }

  std::optional<std::string> receive() {
    for (;;) {
      MPI_Status status{};
      int done = 0;
      check(MPI_Test(&listening_, &done, &status));
      if (done == 0) return std::nullopt;
      int length = 0;
      check(MPI_Get_count(&status, MPI_BYTE, &length));
      std::string& text = partial_[status.MPI_SOURCE].append(piece_.data(), length);
      listen();
      if (status.MPI_TAG == kEarlierPiece) continue;
      received_++;
      return std::exchange(text, {});
    }
  }

  // Collective: how many texts for this rank are still on their way.
  int64_t countUnread() {
    int64_t total = 0;
    const Waiting waiting;
    check(MPI_Reduce_scatter_block(sent_.data(), &total, 1, MPI_INT64_T, MPI_SUM, comm_));
    return total - received_;
  }

  // Collective, once every text has been received.
  void close() {
    const Waiting waiting;
    for (Outgoing& piece : outgoing_) check(MPI_Wait(&piece.request, MPI_STATUS_IGNORE));
    check(MPI_Cancel(&listening_));
    check(MPI_Wait(&listening_, MPI_STATUS_IGNORE));
    check(MPI_Comm_free(&comm_));
  }

 private:
  static constexpr int kPieceBytes = 960;
  enum Tag : std::uint8_t { kLastPiece, kEarlierPiece };

  struct Outgoing {
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  void listen() {
    check(MPI_Irecv(piece_.data(), kPieceBytes, MPI_BYTE, MPI_ANY_SOURCE, MPI_ANY_TAG, comm_,
                    &listening_));
  }

  MPI_Comm comm_ = MPI_COMM_NULL;
  MPI_Request listening_ = MPI_REQUEST_NULL;
  std::array<char, kPieceBytes> piece_{};
  std::unordered_map<int, std::string> partial_;
  std::deque<Outgoing> outgoing_;
  std::vector<int64_t> sent_;
  int64_t received_ = 0;
};

int channelOpen() { return table<Channel>.add(std::make_shared<Channel>()); }

void channelSend(Channel* channel, int dest, const std::string& text) { channel->send(dest, text); }

std::optional<std::string> channelReceive(Channel* channel, bool waiting) {
  std::optional<std::string> text = channel->receive();
  if (!text && waiting) idle();
  return text;
}

int64_t channelUnread(Channel* channel) { return channel->countUnread(); }

void channelClose(int id) {
  table<Channel>[id].close();
  release<Channel>(id);
}

// The fields of the status if the request is complete, which stays active.
std::optional<std::vector<int>> requestPeek(int id) {
  MPI_Status status{};
  int done = 0;
  const int result = peekRequest(id, &done, &status);
  if (result != MPI_SUCCESS || done == 0) return std::nullopt;
  std::vector<int> fields(kStatusRest + 1);
  writeStatus(status, fields.data());
  return fields;
}

// A second handle for a type, which outlives the first.
int typeShare(const std::shared_ptr<Type>& type) { return table<Type>.add(type); }

uint64_t mix(uint64_t hash, const char* bytes, size_t length) {
  constexpr uint64_t kOdd = 0x9e3779b97f4a7c15;
  for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
    uint64_t word = 0;
    if (length - at >= sizeof word) {
      std::memcpy(&word, bytes + at, sizeof word);
    } else {
      std::memcpy(&word, bytes + at, length - at);
    }
    hash = (hash ^ word) * kOdd;
    hash ^= hash >> 32;
  }
  return hash;
}

// A checksum of `count` items from byte `offset` on, without their holes. Nothing if they do not
// lie inside the array, or if one of them is too large to pack.
std::optional<double> digest(View view, int64_t offset, int64_t count, const Type& type) {
  constexpr int64_t kStepBytes = 1 << 16;
  constexpr int64_t kLargestItem = 1 << 28;
  if (count <= 0 || type.size == 0) return std::nullopt;
  const double stride = static_cast<double>(count - 1) * static_cast<double>(type.extent);
  const auto first = static_cast<double>(offset + type.trueLb);
  const double end = first + std::max(stride, 0.0) + static_cast<double>(type.trueExtent);
  if (first + std::min(stride, 0.0) < 0 || end > static_cast<double>(view.length)) {
    return std::nullopt;
  }

  const char* data = view.data + offset;
  uint64_t hash = 0;
  if (type.dense) {
    hash = mix(hash, data, count * type.size);
  } else {
    if (type.size > kLargestItem) return std::nullopt;
    const int64_t step = std::clamp(kStepBytes / type.size, int64_t{1}, count);
    std::vector<char> packed(step * type.size);
    for (int64_t done = 0; done < count; done += step) {
      int length = 0;
      check(MPI_Pack(data + done * type.extent, static_cast<int>(std::min(step, count - done)),
                     type.handle, packed.data(), lengthOf(packed), &length, MPI_COMM_SELF));
      hash = mix(hash, packed.data(), length);
    }
  }
  return static_cast<double>(hash >> 11);
}

void rehearse(bool on) { rehearsing = on; }

bool isLoopAlive(napi_env env) {
  uv_loop_s* loop = nullptr;
  napi_get_uv_event_loop(env, &loop);
  return uv_loop_alive(loop) != 0;
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"channelOpen", cold<channelOpen>},
             {"channelSend", cold<channelSend>},
             {"channelReceive", cold<channelReceive>},
             {"channelUnread", cold<channelUnread>},
             {"channelClose", cold<channelClose>},
             {"requestPeek", cold<requestPeek>},
             {"typeShare", cold<typeShare>},
             {"digest", cold<digest>},
             {"rehearse", cold<rehearse>},
             {"isLoopAlive", cold<isLoopAlive>},
         });
});

}  // namespace
}  // namespace node_mpi
