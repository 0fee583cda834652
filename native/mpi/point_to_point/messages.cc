#include <cstdlib>

#include "core/buffers.h"
#include "core/weak.h"
#include "core/yielding.h"
#include "mpi/communicators/communicators.h"
#include "mpi/point_to_point/scoped_buffers.h"
#include "mpi/requests/requests.h"

namespace node_mpi {
namespace {

DECLARE_WEAK(MPI_Buffer_attach_c);
DECLARE_WEAK(MPI_Buffer_detach_c);

// By mode: standard, buffered, synchronous, ready.
const decltype(&MPI_Send) kBlockingSends[] = {MPI_Send, MPI_Bsend, MPI_Ssend, MPI_Rsend};
const decltype(&MPI_Isend) kRequestSends[][4] = {
    {MPI_Isend, MPI_Ibsend, MPI_Issend, MPI_Irsend},
    {MPI_Send_init, MPI_Bsend_init, MPI_Ssend_init, MPI_Rsend_init},
};

constexpr int kBufferedMode = 1;

Form frameForm() { return static_cast<Form>(frame[kForm]); }

// MPI keeps pointers in the attached buffer, so it gets memory that JavaScript cannot write to.
void* attached = nullptr;
int64_t attachedBytes = 0;

// Open MPI lets small messages through without room, and after refusing a large one delivers no
// later message to that rank.
void checkAttachedRoom(const Buffer& buffer) {
  const int64_t needed = buffer.count * buffer.type->size + MPI_BSEND_OVERHEAD;
  if (needed <= attachedBytes || scopedBuffersInUse) return;
  fail("MPI_ERR_BUFFER", "the message needs " + std::to_string(needed) +
                             " bytes of attached buffer, but there are " +
                             std::to_string(attachedBytes) + ". Pass more to bufferAttach().");
}

void send(Call& call) {
  const Buffer buffer(call, kSend);
  const Items items(buffer);
  const MPI_Comm comm = frameComm().handle;
  const Form form = frameForm();
  const int mode = frame[kMode] & 3;
  const int dest = rankAt(kDest);
  const int tag = frame[kSendTag];
  if (dest == MPI_PROC_NULL) {
    if (form != kBlocking) frame[kResult] = addIdleRequest(form);
    return;
  }
  if (mode == kBufferedMode && form != kPersistent) checkAttachedRoom(buffer);
  if (form == kBlocking) {
    const Waiting waiting;
    check(kBlockingSends[mode](items.data, items.count, items.type, dest, tag, comm));
    return;
  }
  MPI_Request request = MPI_REQUEST_NULL;
  const auto function = kRequestSends[form == kPersistent ? 1 : 0][mode];
  check(function(items.data, items.count, items.type, dest, tag, comm, &request));
  frame[kResult] = addRequest(request, form);
}

void recv(Call& call) {
  const Items items(call, kRecv);
  const MPI_Comm comm = frameComm().handle;
  const Form form = frameForm();
  const int source = rankAt(kSource);
  const int tag = tagAt(kRecvTag);
  if (form == kBlocking) {
    MPI_Status status{};
    const Waiting waiting;
    check(MPI_Recv(items.data, items.count, items.type, source, tag, comm, &status));
    writeStatus(status);
    return;
  }
  if (source == MPI_PROC_NULL) {
    frame[kResult] = addIdleRequest(form);
    return;
  }
  MPI_Request request = MPI_REQUEST_NULL;
  const auto function = form == kPersistent ? MPI_Recv_init : MPI_Irecv;
  check(function(items.data, items.count, items.type, source, tag, comm, &request));
  frame[kResult] = addRequest(request, form);
}

// The nonblocking form is a send and a receive on every library: Open MPI 4 has no MPI_Isendrecv,
// and MPICH's leaves the status unset.
void sendrecv(Call& call) {
  const Items out(call, kSend);
  const Items in(call, kRecv);
  const MPI_Comm comm = frameComm().handle;
  const int dest = rankAt(kDest);
  const int sendTag = frame[kSendTag];
  const int source = rankAt(kSource);
  const int recvTag = tagAt(kRecvTag);
  if (dest != MPI_PROC_NULL && source != MPI_PROC_NULL) refuseOverlap(out.span, in.span);
  if (frameForm() == kBlocking) {
    MPI_Status status{};
    const Waiting waiting;
    check(MPI_Sendrecv(out.data, out.count, out.type, dest, sendTag, in.data, in.count, in.type,
                       source, recvTag, comm, &status));
    writeStatus(status);
    return;
  }
  MPI_Request receiving = MPI_REQUEST_NULL;
  MPI_Request sending = MPI_REQUEST_NULL;
  const bool receives = source != MPI_PROC_NULL;
  if (receives) check(MPI_Irecv(in.data, in.count, in.type, source, recvTag, comm, &receiving));
  const int result = MPI_Isend(out.data, out.count, out.type, dest, sendTag, comm, &sending);
  if (result != MPI_SUCCESS) {
    if (receives) MPI_Cancel(&receiving);
    MPI_Wait(&receiving, MPI_STATUS_IGNORE);
    failWith(result);
  }
  frame[kResult] = receives ? addRequest(receiving, kNonblocking) : addIdleRequest(kNonblocking);
  frame[kSecondResult] = addRequest(sending, kNonblocking);
}

void sendrecvReplace(Call& call) {
  const Items items(call, kRecv);
  MPI_Status status{};
  const Waiting waiting;
  check(MPI_Sendrecv_replace(items.data, items.count, items.type, rankAt(kDest), frame[kSendTag],
                             rankAt(kSource), tagAt(kRecvTag), frameComm().handle, &status));
  writeStatus(status);
}

struct Message {
  static constexpr const char* kError = "MPI_ERR_REQUEST";
  MPI_Message handle = MPI_MESSAGE_NULL;
};

// The result is -1 if nothing has come, else a matched message's handle, or 0.
template <bool Matched>
void probe(Call& /*call*/) {
  const MPI_Comm comm = frameComm().handle;
  const int source = rankAt(kSource);
  const int tag = tagAt(kRecvTag);
  MPI_Status status{};
  Message message;
  int found = 1;
  if (frameForm() == kBlocking) {
    const Waiting waiting;
    check(Matched ? MPI_Mprobe(source, tag, comm, &message.handle, &status)
                  : MPI_Probe(source, tag, comm, &status));
  } else {
    check(Matched ? MPI_Improbe(source, tag, comm, &found, &message.handle, &status)
                  : MPI_Iprobe(source, tag, comm, &found, &status));
  }
  if (!found) {
    idle();
    frame[kResult] = -1;
    return;
  }
  writeStatus(status);
  frame[kResult] = Matched ? table<Message>.add(std::make_shared<Message>(message)) : 0;
}

void mrecv(Call& call) {
  const Items items(call, kRecv);
  // After a failure the entry stays, since JavaScript still has its handle.
  const int id = frame[kItem];
  MPI_Message message = std::exchange(table<Message>[id].handle, MPI_MESSAGE_NULL);
  if (message == MPI_MESSAGE_NULL)
    fail("MPI_ERR_REQUEST", "the message has been lost to an error.");
  if (frameForm() == kBlocking) {
    MPI_Status status{};
    const Waiting waiting;
    check(MPI_Mrecv(items.data, items.count, items.type, &message, &status));
    writeStatus(status);
  } else {
    MPI_Request request = MPI_REQUEST_NULL;
    check(MPI_Imrecv(items.data, items.count, items.type, &message, &request));
    frame[kResult] = addRequest(request, kNonblocking);
  }
  release<Message>(id);
}

void bufferAttach(int64_t size) {
  std::unique_ptr<void, decltype(&std::free)> memory(std::malloc(size + 1), std::free);
  if (!memory) throw std::bad_alloc();
  check(size > INT_MAX ? WEAK(MPI_Buffer_attach_c)(memory.get(), MPI_Count{size})
                       : MPI_Buffer_attach(memory.get(), static_cast<int>(size)));
  attached = memory.release();
  attachedBytes = size;
}

void bufferDetach() {
  void* address = nullptr;
  int size = 0;
  MPI_Count largeSize = 0;
  const WeakFunction detachLarge = WEAK(MPI_Buffer_detach_c);
  const Waiting waiting;
  check(detachLarge ? detachLarge(static_cast<void*>(&address), &largeSize)
                    : MPI_Buffer_detach(static_cast<void*>(&address), &size));
  std::free(attached);
  attached = nullptr;
  attachedBytes = 0;
}

int bsendOverhead() { return MPI_BSEND_OVERHEAD; }

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"send", hot<send>},
             {"recv", hot<recv>},
             {"sendrecv", hot<sendrecv>},
             {"sendrecvReplace", hot<sendrecvReplace>},
             {"probe", hot<probe<false>>},
             {"mprobe", hot<probe<true>>},
             {"mrecv", hot<mrecv>},
             {"bufferAttach", cold<bufferAttach>},
             {"bufferDetach", cold<bufferDetach>},
             {"bsendOverhead", cold<bsendOverhead>},
         });
});

}  // namespace
}  // namespace node_mpi
