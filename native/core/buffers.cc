#include "core/buffers.h"

#include <algorithm>

namespace node_mpi {

namespace {

double addressOf(View view) {
  const auto address = reinterpret_cast<uintptr_t>(view.data);
  if (address >> 53 != 0) fail("MPI_ERR_BUFFER", "the buffer's address does not fit in 53 bits.");
  return static_cast<double>(static_cast<int64_t>(address));
}

void shareList(int side, View list) { sharedLists[side == kSend ? 0 : 1] = list; }

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports, {{"addressOf", cold<addressOf>}, {"shareList", cold<shareList>}});
});

}  // namespace

void failOverlap() {
  fail("MPI_ERR_BUFFER",
       "the send and receive buffers overlap. Pass separate memory, or use IN_PLACE or "
       "sendrecvReplace.");
}

// An empty array has a null pointer, which MPI takes for MPI_BOTTOM. Each side has a stand-in of
// its own, since MPI refuses two equal pointers.
char* Buffer::nowhere() const {
  alignas(16) static char standIns[2][16];
  return standIns[side_ == kSend ? 0 : 1];
}

// An address of zero says that the array is empty.
void Buffer::locate(Call& call, int64_t address) {
  const View view = address == 0 ? View{} : call.view(side_ == kSend ? 0 : 1);
  place(reinterpret_cast<intptr_t>(view.length == 0 ? nowhere() : view.data),
        static_cast<int64_t>(view.length));
}

Span Buffer::reachAnyLayout(const Type& of, int64_t items, int64_t displacement) const {
  __extension__ using Wide = __int128;
  const auto name = [this]() -> std::string {
    return side_ == kSend ? "the send buffer" : "the receive buffer";
  };
  if (items < 0 || Wide{items} * of.size > (Wide{1} << 53)) {
    fail("MPI_ERR_COUNT", name() + "'s count makes a message of more than 2^53 bytes.");
  }
  if (items == 0 || of.size == 0) return {};

  const Wide first = Wide{displacement} + of.trueLb;
  const Wide last = first + Wide{items - 1} * of.extent;
  const Wide low = std::min(first, last);
  const Wide high = std::max(first, last) + of.trueExtent;
  if (low < -before_ || high > after_) {
    const auto text = [&](Wide byte) {
      return std::to_string(static_cast<int64_t>(byte + before_));
    };
    fail("MPI_ERR_COUNT", name() + " has " + text(after_) + " bytes, but " + std::to_string(items) +
                              " items of its type reach from byte " + text(low) + " to " +
                              text(high) + ".");
  }
  if (!of.dense) return {};
  return {data + static_cast<int64_t>(low), data + static_cast<int64_t>(high)};
}

}  // namespace node_mpi
