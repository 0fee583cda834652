// Requests that the program itself must help along: partitioned and generalized ones.
#include "core/buffers.h"
#include "core/info.h"
#include "core/weak.h"
#include "mpi/communicators/communicators.h"
#include "mpi/requests/requests.h"

namespace node_mpi {
namespace {

DECLARE_WEAK(MPI_Psend_init);
DECLARE_WEAK(MPI_Precv_init);
DECLARE_WEAK(MPI_Pready);
DECLARE_WEAK(MPI_Pready_range);
DECLARE_WEAK(MPI_Pready_list);
DECLARE_WEAK(MPI_Parrived);

// The hints follow the two arrays, and the number of partitions is the frame's item.
template <bool Sending>
void partitionedInit(Call& call) {
  const Info info(call.env(), call.value(2));
  const Buffer buffer(call, Sending ? kSend : kRecv);
  buffer.reach();
  const int partitions = frame[kItem];
  const WeakFunction function = Sending ? WEAK(MPI_Psend_init) : WEAK(MPI_Precv_init);
  MPI_Request request = MPI_REQUEST_NULL;
  check(function(static_cast<void*>(buffer.data), partitions, MPI_Count{buffer.count / partitions},
                 buffer.type->handle, rankAt(kDest), frame[kSendTag], frameComm().handle,
                 info.handle(), &request));
  const int type = frame[(Sending ? kSend : kRecv) + kType];
  frame[kResult] =
      addRequest(request, kPersistent, {table<Type>.share(type), table<Comm>.share(frame[kComm])});
}

void pready(int id, int partition) { check(WEAK(MPI_Pready)(partition, requestHandle(id))); }

void preadyRange(int id, int low, int high) {
  check(WEAK(MPI_Pready_range)(low, high, requestHandle(id)));
}

void preadyList(int id, const std::vector<int>& partitions) {
  check(WEAK(MPI_Pready_list)(lengthOf(partitions), partitions.data(), requestHandle(id)));
}

bool parrived(int id, int partition) {
  int arrived = 0;
  check(WEAK(MPI_Parrived)(requestHandle(id), partition, &arrived));
  return arrived != 0;
}

// TypeScript keeps the outcome and handles cancelling, so MPI's callbacks have nothing to do.
int grequestStart() {
  const auto query = [](void* /*state*/, MPI_Status* status) {
    status->MPI_ERROR = MPI_SUCCESS;
    return MPI_Status_set_cancelled(status, 0);
  };
  const auto free = [](void* /*state*/) -> int { return MPI_SUCCESS; };
  const auto cancel = [](void* /*state*/, int /*complete*/) -> int { return MPI_SUCCESS; };
  MPI_Request request = MPI_REQUEST_NULL;
  check(MPI_Grequest_start(query, free, cancel, nullptr, &request));
  return addRequest(request, kNonblocking);
}

void grequestComplete(int id) { check(MPI_Grequest_complete(requestHandle(id))); }

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"psendInit", hot<partitionedInit<true>>},
             {"precvInit", hot<partitionedInit<false>>},
             {"pready", cold<pready>},
             {"preadyRange", cold<preadyRange>},
             {"preadyList", cold<preadyList>},
             {"parrived", cold<parrived>},
             {"grequestStart", cold<grequestStart>},
             {"grequestComplete", cold<grequestComplete>},
         });
});

}  // namespace
}  // namespace node_mpi
