// Reading and writing other ranks' memory. No target reaches MPI without passing Target's check.
#include <algorithm>
#include <numeric>

#include "core/buffers.h"
#include "core/yielding.h"
#include "mpi/ops/ops.h"
#include "mpi/requests/requests.h"
#include "mpi/windows/window.h"
#include "vendors/fault.h"
#include "vendors/window_advice.h"

namespace node_mpi {
namespace {

const LibraryFault pairAccumulateOverruns("pairAccumulateOverruns");
const LibraryFault rdmaGarblesBitwiseOps("rdmaGarblesBitwiseOps");
const LibraryFault rdmaFetchesWrongly("rdmaFetchesWrongly");
const LibraryFault rdmaWideSwapCrashes("rdmaWideSwapCrashes");

// Slots that an access has no other use for. Mirrors lib/mpi/windows/target.ts.
constexpr Slot kTargetOffset = kItem;
constexpr Slot kTargetCount = kSendTag;
constexpr Slot kTargetType = kRecvTag;
constexpr Slot kElementType = kMode;

__extension__ using Wide = __int128;

std::string text(Wide number) {
  return std::to_string(static_cast<int64_t>(std::clamp<Wide>(number, INT64_MIN, INT64_MAX)));
}

// The items in another rank's window that the frame describes.
class Target {
 public:
  Target()
      : window(frameWindow()),
        rank(frame[kDest]),
        offset(wideAt(kTargetOffset)),
        layout(table<Type>[frame[kTargetType]]),
        items(wideAt(kTargetCount)),
        count(static_cast<int>(items)),
        type(layout.handle) {
    const Wide low = Wide{offset} * window.unit + layout.trueLb;
    const Wide high = low + Wide{items - 1} * layout.extent + layout.trueExtent;
    if (items < 1 || layout.extent < 0) fail("MPI_ERR_TYPE", "the target's type runs backwards.");
    if (window.directory) {
      checkAttached(low, high);
    } else if (low < 0 || high > window.bytes.at(rank)) {
      failOutside(low, high);
    }
    firstByte = static_cast<int64_t>(low);
    if (!window.starts.empty()) offset = offset * window.unit + window.starts[rank];
    if (items <= INT_MAX) return;
    folded_ = fold(type, items);
    count = 1;
    type = folded_->handle;
  }

  // A library moves as many bytes as either side has, without comparing them.
  const Buffer& matched(const Buffer& buffer) const {
    if (Wide{buffer.count} * buffer.type->size != Wide{items} * layout.size) {
      fail("MPI_ERR_COUNT", "the buffer and the target differ in size.");
    }
    if (rank == window.rank) refuseOwnBytes(buffer.reach());
    return buffer;
  }

  const Window& window;
  int rank;
  MPI_Aint offset;
  const Type& layout;
  int64_t items;
  int count;
  MPI_Datatype type;
  int64_t firstByte;

 private:
  // A library may abort when it is to copy bytes onto themselves. Its own memory is not at risk,
  // since JavaScript sees it at another address.
  void refuseOwnBytes(const Span& origin) const {
    if (!layout.dense || window.allocated != nullptr) return;
    const intptr_t address = reinterpret_cast<intptr_t>(window.exposed) + firstByte;
    const auto* first =
        reinterpret_cast<const char*>(address);  // NOLINT(performance-no-int-to-ptr)
    if (!origin.overlaps({first, first + items * layout.size})) return;
    fail("MPI_ERR_BUFFER", "the buffer overlaps its own target. Skip this rank, or pass a copy.");
  }

  [[noreturn, gnu::noinline]] void failOutside(Wide low, Wide high) const {
    const Wide unit = window.unit;
    const Wide first = low < 0 ? (low - unit + 1) / unit : low / unit;
    fail("MPI_ERR_RMA_RANGE", "rank " + text(rank) + "'s window has " +
                                  text(window.bytes[rank] / unit) +
                                  " elements, but the access reaches from element " + text(first) +
                                  " to " + text((high - 1) / unit) + ".");
  }

  [[gnu::noinline]] void checkAttached(Wide low, Wide high) const {
    const Region bytes = {static_cast<int64_t>(low), static_cast<int64_t>(high)};
    if (low >= 0 && high <= INT64_MAX && window.directory->visit(rank, bytes)) return;
    fail("MPI_ERR_RMA_RANGE", "no array that rank " + text(rank) + " has attached holds the " +
                                  text(high - low) + " bytes at address " + text(low) + ".");
  }

  std::shared_ptr<Type> folded_;
};

// Calls the plain form, or the one that gives a request. `args` are those before the window.
template <class Plain, class Requesting, class... Args>
void run(const Target& target, Plain plain, Requesting requesting, Args... args) {
  if (frame[kForm] == kBlocking) {
    check(plain(args..., target.window.handle));
    return;
  }
  MPI_Request request = MPI_REQUEST_NULL;
  check(requesting(args..., target.window.handle, &request));
  frame[kResult] = addRequest(request, kNonblocking);
}

void put(Call& call) {
  const Target to;
  const Items from(to.matched(Buffer(call, kSend)));
  run(to, MPI_Put, MPI_Rput, from.data, from.count, from.type, to.rank, to.offset, to.count,
      to.type);
}

void get(Call& call) {
  const Target from;
  const Items to(from.matched(Buffer(call, kRecv)));
  run(from, MPI_Get, MPI_Rget, to.data, to.count, to.type, from.rank, from.offset, from.count,
      from.type);
}

// The predefined type that an atomic call works on.
Type& frameElement() { return table<Type>[frame[kElementType]]; }

bool isOneElement(const Target& target) {
  return target.items * target.layout.size == frameElement().size;
}

// The rdma component takes any one item of up to 8 bytes for a plain element. It then skips the
// logical ops, and compares integers as signed.
void checkShortcut(const Target& target, MPI_Op op, const Type& origin, int64_t count) {
  if (!target.window.rdma || count != 1 || origin.trueExtent > 8) return;
  if (origin.derived || target.layout.derived) {
    unsupported("a correct accumulate of one small item of a derived type. Use a plain array");
  }
  const bool misordered = (op == MPI_MAX || op == MPI_MIN) && origin.integer == Integer::kUnsigned;
  const bool logical = op == MPI_LAND || op == MPI_LOR || op == MPI_LXOR;
  const bool bitwise = op == MPI_BAND || op == MPI_BOR || op == MPI_BXOR;
  const bool garbled = bitwise && origin.size == 8 && rdmaGarblesBitwiseOps;
  if (origin.size >= 4 && (misordered || logical || garbled)) {
    unsupported("a correct form of this op on one element of this window. Use Win.allocate");
  }
}

// Atomic instructions and a library's vector loops trap on a misaligned address.
void checkAligned(const Target& target, const void* origin, const void* result = nullptr) {
  const int64_t alignment = frameElement().alignment;
  const int64_t addresses = reinterpret_cast<intptr_t>(origin) | reinterpret_cast<intptr_t>(result);
  if (((addresses | target.firstByte | target.window.alignment) & (alignment - 1)) == 0) return;
  fail((addresses & (alignment - 1)) != 0 ? "MPI_ERR_BUFFER" : "MPI_ERR_DISP",
       "the items of this call must start at a multiple of " + text(alignment) + " bytes.");
}

// The target applies the op, and MPI takes no function for that: a wrong one cannot be mended.
MPI_Op exactOp(const Target& target) {
  const int id = frame[kOp];
  const MPI_Op op = table<Op>[id].handle;
  const Type& element = frameElement();
  const bool single = isOneElement(target);
  if (target.items * target.layout.size > INT_MAX) {
    fail("MPI_ERR_COUNT", "an atomic access can have less than 2 GiB. Make several smaller ones.");
  }
  // The library sizes its buffer for the op without the padding.
  if (pairAccumulateOverruns && !element.dense && !(single && element.size == element.trueExtent)) {
    unsupported("atomic accesses to pairs with padding. Use TWO_INT, FLOAT_INT, or one at a time");
  }
  if (id > kProd || !isMiscomputed(static_cast<Arithmetic>(id), op, element)) return op;
  // Only vector instructions saturate, and one element is too short for them.
  if (id == kSum && single) return op;
  const char* const names[] = {"MAX", "MIN", "SUM", "PROD"};
  const bool isUnsigned = element.integer == Integer::kUnsigned;
  unsupported(std::string("a correct ") + names[id] + " on " + (isUnsigned ? "unsigned " : "") +
              std::to_string(8 * element.size) + "-bit integers in a window. Use " +
              (id == kSum ? "a wider" : "a signed") + " type");
}

void accumulate(Call& call) {
  const Target to;
  const Buffer operand(call, kSend);
  const Items from(to.matched(operand));
  checkAligned(to, from.data);
  const MPI_Op op = exactOp(to);
  checkShortcut(to, op, *operand.type, operand.count);
  const Waiting waiting;
  run(to, MPI_Accumulate, MPI_Raccumulate, from.data, from.count, from.type, to.rank, to.offset,
      to.count, to.type, op);
}

// The rdma component may give right results only for predefined types, a few at a time. Since
// only each element is atomic, pieces do the same as the whole.
void getAccumulateInPieces(const Target& target, const Buffer& from, const Buffer& result,
                           MPI_Op op) {
  if (from.type->derived || result.type->derived || target.layout.derived) {
    unsupported("a correct getAccumulate of derived types on this window. Use a plain array");
  }
  constexpr int64_t kPieceBytes = 2048;
  const MPI_Datatype type = target.layout.handle;
  const int64_t size = target.layout.extent;
  // Each piece must start at a whole offset. The last is never a lone element.
  const int64_t least = std::max<int64_t>(std::lcm(target.window.unit, size) / size, 1);
  const int64_t step = std::max<int64_t>(kPieceBytes / size / least, 1) * least;
  MPI_Request request = MPI_REQUEST_NULL;
  for (int64_t done = 0, count = 0; done < target.items; done += count) {
    count = target.items - done <= step + 1 ? target.items - done : step;
    const int n = static_cast<int>(count);
    const char* origin = op == MPI_NO_OP ? from.data : from.data + done * size;
    const MPI_Aint offset = target.offset + done * size / target.window.unit;
    const auto call = [&](auto function, auto... last) {
      check(function(origin, op == MPI_NO_OP ? 0 : n, type, result.data + done * size, n, type,
                     target.rank, offset, n, type, op, target.window.handle, last...));
    };
    check(MPI_Wait(&request, MPI_STATUS_IGNORE));
    if (frame[kForm] == kBlocking) {
      call(MPI_Get_accumulate);
    } else {
      call(MPI_Rget_accumulate, &request);
    }
  }
  if (frame[kForm] != kBlocking) frame[kResult] = addRequest(request, kNonblocking);
}

void getAccumulate(Call& call) {
  const Target target;
  const MPI_Op op = exactOp(target);
  const Buffer operand(call, kSend);
  const Buffer old(call, kRecv);
  const Items from(op == MPI_NO_OP ? operand : target.matched(operand));
  const Items result(target.matched(old));
  refuseOverlap(from.span, result.span);
  checkAligned(target, from.data, result.data);
  checkShortcut(target, op, *operand.type, operand.count);
  const Waiting waiting;
  if (target.window.rdma && rdmaFetchesWrongly) {
    getAccumulateInPieces(target, operand, old, op);
    return;
  }
  const MPI_Datatype fromType = op == MPI_NO_OP ? frameElement().handle : from.type;
  run(target, MPI_Get_accumulate, MPI_Rget_accumulate, from.data, from.count, fromType, result.data,
      result.count, result.type, target.rank, target.offset, target.count, target.type, op);
}

// The arrays of a call on one item: `operands` of them going out, and the result.
struct Single {
  Single(Call& call, int operands) : from(call, kSend), result(call, kRecv) {
    refuseOverlap(from.reach(target.layout, operands), result.reach(target.layout, 1));
    checkAligned(target, from.data, result.data);
  }

  Target target;
  Buffer from;
  Buffer result;
};

void fetchAndOp(Call& call) {
  const Single single(call, 1);
  const Target& target = single.target;
  const MPI_Op op = exactOp(target);
  checkShortcut(target, op, target.layout, 1);
  const Waiting waiting;
  check(MPI_Fetch_and_op(single.from.data, single.result.data, target.type, target.rank,
                         target.offset, op, target.window.handle));
}

// The operands are the new value, then the one to compare with.
void compareAndSwap(Call& call) {
  const Single single(call, 2);
  const Target& target = single.target;
  const Window& window = target.window;
  // Within a host, it goes to a wrong address if the component has the memory mapped.
  const bool mapped = target.rank == window.rank || window.allocated != nullptr;
  if (window.rdma && rdmaWideSwapCrashes && window.oneHost && mapped && target.layout.size == 8) {
    unsupported(
        "a working 64-bit compare-and-swap on this part of this window. Use 32 bits, a window "
        "from Win.allocate, or " +
        otherWindowComponents());
  }
  const Waiting waiting;
  check(MPI_Compare_and_swap(single.from.data, single.from.data + target.layout.size,
                             single.result.data, target.type, target.rank, target.offset,
                             window.handle));
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"winPut", hot<put>},
             {"winGet", hot<get>},
             {"winAccumulate", hot<accumulate>},
             {"winGetAccumulate", hot<getAccumulate>},
             {"winFetchAndOp", hot<fetchAndOp>},
             {"winCompareAndSwap", hot<compareAndSwap>},
         });
});

}  // namespace
}  // namespace node_mpi
