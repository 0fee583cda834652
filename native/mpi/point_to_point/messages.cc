#include <cstdlib>

#include "core/buffers.h"
#include "core/weak.h"
#include "core/yielding.h"
#include "mpi/communicators/communicators.h"
#include "mpi/point_to_point/scoped_buffers.h"
#include "mpi/requests/requests.h"
#include "vendors/fault.h"
#include "vendors/guarded_receive.h"

namespace node_mpi {
namespace {

DECLARE_WEAK(MPI_Buffer_attach_c);
DECLARE_WEAK(MPI_Buffer_detach_c);

const LibraryFault truncationOnlyInCount("truncationOnlyInCount");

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

// A library may let small messages through without room, and not survive refusing a large one: see
// refusedBsendBlocksRank in lib/vendors/faults.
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

Envelope frameDest() { return {rankAt(kDest), frame[kSendTag]}; }
Envelope frameSource() { return {rankAt(kSource), tagAt(kRecvTag)}; }

int addReceive(MPI_Request request, Form form, const Receive& in) {
  const int id = addRequest(request, form);
  if (in.hasSpareByte() || truncationOnlyInCount) watchRequest(id, Watch::kReceive, in.room());
  return id;
}

// Ends a blocking receive.
inline void writeReceived(const MPI_Status& status, const Receive& in) {
  writeStatus(status);
  if (truncationOnlyInCount && bytesIn(frame + kStatus) > in.room()) failWith(MPI_ERR_TRUNCATE);
}

void recv(Call& call) {
  const Receive in(call);
  const MPI_Comm comm = frameComm().handle;
  const Form form = frameForm();
  const Envelope from = frameSource();
  if (form == kBlocking) {
    MPI_Status status{};
    const Waiting waiting;
    check(in.recv(from, comm, &status));
    writeReceived(status, in);
    return;
  }
  if (from.rank == MPI_PROC_NULL) {
    frame[kResult] = addIdleRequest(form);
    return;
  }
  MPI_Request request = MPI_REQUEST_NULL;
  check(in.post(form, from, comm, &request));
  frame[kResult] = addReceive(request, form, in);
}

// The nonblocking form is a send and a receive on every library: see isendrecvUnusable.
void sendrecv(Call& call) {
  const Items out(call, kSend);
  const Receive in(call);
  const MPI_Comm comm = frameComm().handle;
  const Envelope to = frameDest();
  const Envelope from = frameSource();
  const bool receives = from.rank != MPI_PROC_NULL;
  if (to.rank != MPI_PROC_NULL && receives) refuseOverlap(out.span, in.span());
  if (frameForm() == kBlocking) {
    MPI_Status status{};
    const Waiting waiting;
    check(in.sendrecv(out, to, from, comm, &status));
    writeReceived(status, in);
    return;
  }
  MPI_Request receiving = MPI_REQUEST_NULL;
  MPI_Request sending = MPI_REQUEST_NULL;
  if (receives) check(in.post(kNonblocking, from, comm, &receiving));
  const int result = MPI_Isend(out.data, out.count, out.type, to.rank, to.tag, comm, &sending);
  if (result != MPI_SUCCESS) {
    if (receives) MPI_Cancel(&receiving);
    MPI_Wait(&receiving, MPI_STATUS_IGNORE);
    failWith(result);
  }
  frame[kResult] =
      receives ? addReceive(receiving, kNonblocking, in) : addIdleRequest(kNonblocking);
  frame[kSecondResult] = addRequest(sending, kNonblocking);
}

void sendrecvReplace(Call& call) {
  const Receive in(call);
  MPI_Status status{};
  const Waiting waiting;
  check(in.sendrecvReplace(frameDest(), frameSource(), frameComm().handle, &status));
  writeReceived(status, in);
}

struct Message {
  static constexpr const char* kError = "MPI_ERR_REQUEST";
  MPI_Message handle = MPI_MESSAGE_NULL;
  int64_t bytes = 0;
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
  message.bytes = bytesOf(status);
  frame[kResult] = Matched ? table<Message>.add(std::make_shared<Message>(message)) : 0;
}

void mrecv(Call& call) {
  const Receive in(call);
  // After a failure the entry stays, since JavaScript still has its handle.
  const int id = frame[kItem];
  const int64_t bytes = table<Message>[id].bytes;
  MPI_Message message = std::exchange(table<Message>[id].handle, MPI_MESSAGE_NULL);
  if (message == MPI_MESSAGE_NULL)
    fail("MPI_ERR_REQUEST", "the message has been lost to an error.");
  if (frameForm() == kBlocking) {
    MPI_Status status{};
    const Waiting waiting;
    check(in.mrecv(&message, bytes, &status));
    writeStatus(status);
  } else {
    MPI_Request request = MPI_REQUEST_NULL;
    check(in.imrecv(&message, bytes, &request));
    frame[kResult] = addReceive(request, kNonblocking, in);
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
