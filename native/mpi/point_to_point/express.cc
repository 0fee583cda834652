// The calls that loops are made of, in their commonest form: a placed array, a communicator that is
// ready, and nothing to fold or to hold. They check their own ranks and tags, and throw nothing.
// What they don't like they decline, and the general form of the call then does it or says why not.
// Mirrors lib/express/.
#include "core/buffers.h"
#include "core/yielding.h"
#include "mpi/communicators/communicators.h"
#include "mpi/ops/ops.h"
#include "mpi/requests/requests.h"

namespace node_mpi {
namespace {

// In place of one of MPI's codes, none of which is negative.
constexpr int kDeclined = -1;

unsigned highestTag = 0;

const OnInit readHighestTag([] { highestTag = tagUpperBound(); });

bool isBelow(int value, int limit) {
  return static_cast<unsigned>(value) < static_cast<unsigned>(limit);
}

bool isTag(int tag) { return static_cast<unsigned>(tag) <= highestTag; }

template <class Function, class... Args>
int post(Function function, Args... args) {
  if (!hasVacantRequest()) return kDeclined;
  MPI_Request request = MPI_REQUEST_NULL;
  const int result = function(args..., &request);
  if (result == MPI_SUCCESS) frame[kResult] = addRequest(request, kNonblocking);
  return result;
}

int postNothing() {
  if (!hasVacantRequest()) return kDeclined;
  frame[kResult] = addIdleRequest(kNonblocking);
  return MPI_SUCCESS;
}

template <Form How>
int send(const Comm& comm) {
  const int dest = frame[kDest];
  const int tag = frame[kSendTag];
  if (!Placed::holds(kSend) || !isTag(tag)) return kDeclined;
  if (!isBelow(dest, comm.peers)) {
    if (dest != kProcNull) return kDeclined;
    return How == kBlocking ? MPI_SUCCESS : postNothing();
  }
  const Placed items(kSend);
  if constexpr (How == kBlocking) {
    return MPI_Send(items.data, items.count, items.type, dest, tag, comm.handle);
  } else {
    return post(MPI_Isend, items.data, items.count, items.type, dest, tag, comm.handle);
  }
}

template <Form How>
int receive(const Comm& comm) {
  int source = frame[kSource];
  int tag = frame[kRecvTag];
  if (!isBelow(source, comm.peers)) {
    if (source != kAnySource && source != kProcNull) return kDeclined;
    source = toMpiRank(source);
  }
  if (!isTag(tag)) {
    if (tag != kAnyTag) return kDeclined;
    tag = MPI_ANY_TAG;
  }
  if (!Placed::holds(kRecv)) return kDeclined;
  const Placed items(kRecv);
  if constexpr (How == kBlocking) {
    MPI_Status status{};
    const int result =
        MPI_Recv(items.data, items.count, items.type, source, tag, comm.handle, &status);
    writeStatus(status);
    return result;
  } else {
    if (source == MPI_PROC_NULL) return postNothing();
    return post(MPI_Irecv, items.data, items.count, items.type, source, tag, comm.handle);
  }
}

// See Collective::loneHandle() for a communicator of one.
bool isOrdinary(const Comm& comm) { return comm.size > 1 && !comm.inter; }

int barrier(const Comm& comm) { return isOrdinary(comm) ? MPI_Barrier(comm.handle) : kDeclined; }

// The root's array is on the send side, and any other's on the receive side.
int bcast(const Comm& comm) {
  const int root = frame[kRoot];
  const Slot side = root == comm.rank ? kSend : kRecv;
  if (!isOrdinary(comm) || !isBelow(root, comm.size) || !Placed::holds(side)) return kDeclined;
  const Placed items(side);
  return MPI_Bcast(items.data, items.count, items.type, root, comm.handle);
}

// Only an aligned array has a place, so that needs no check.
int allreduce(const Comm& comm) {
  if (!isOrdinary(comm) || !Placed::holds(kSend) || !Placed::holds(kRecv)) return kDeclined;
  if (frame[kSend + kType] != frame[kRecv + kType]) return kDeclined;
  const Placed in(kSend);
  char* out = Placed::addressAt(kRecv);
  const int64_t bytes = in.count * in.element.size;
  const bool overlaps = Span{in.data, in.data + bytes}.overlaps({out, out + bytes});
  if (overlaps || in.count > frame[kRecv + kCount]) return kDeclined;
  const MPI_Op op = settledOp(frame[kOp], in.element);
  if (op == MPI_Op{}) return kDeclined;
  return MPI_Allreduce(in.data, out, in.count, in.type, op, comm.handle);
}

// A job that yields by the timer has no nanoseconds to save, and the general forms arm it.
template <int (*Function)(const Comm&)>
napi_value express(napi_env /*env*/, napi_callback_info /*info*/) noexcept {
  const Comm* comm = table<Comm>.at(frame[kComm]);
  const bool ready = comm != nullptr && !insideCallback && yielding != Yielding::kTimer;
  frame[kSecondResult] = ready ? Function(*comm) : kDeclined;
  return nullptr;
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"expressSend", express<send<kBlocking>>},
             {"expressIsend", express<send<kNonblocking>>},
             {"expressRecv", express<receive<kBlocking>>},
             {"expressIrecv", express<receive<kNonblocking>>},
             {"expressBarrier", express<barrier>},
             {"expressBcast", express<bcast>},
             {"expressAllreduce", express<allreduce>},
         });
});

}  // namespace
}  // namespace node_mpi
