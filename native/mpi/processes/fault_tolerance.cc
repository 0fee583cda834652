// User-level failure mitigation, an extension of the standard.
#include "core/abi.h"
#include "core/entry.h"
#include "core/weak.h"
#include "mpi/communicators/constructing.h"
#include "mpi/requests/requests.h"

namespace node_mpi {
namespace {

DECLARE_WEAK(MPIX_Comm_revoke);
DECLARE_WEAK(MPIX_Comm_is_revoked);
DECLARE_WEAK(MPIX_Comm_shrink);
DECLARE_WEAK(MPIX_Comm_agree);
DECLARE_WEAK(MPIX_Comm_iagree);
DECLARE_WEAK(MPIX_Comm_get_failed);
DECLARE_WEAK(MPIX_Comm_ack_failed);

const OnInit nameErrors([] {
  nameErrorClass(kProcAbortedError, "MPI_ERR_PROC_ABORTED");
  if (kProcFailedError == 0) return;
  nameErrorClass(kProcFailedError, "MPI_ERR_PROC_FAILED");
  nameErrorClass(kProcFailedError + 1, "MPI_ERR_PROC_FAILED_PENDING");
  nameErrorClass(kProcFailedError + 2, "MPI_ERR_REVOKED");
});

void commRevoke(const Comm& comm) { check(WEAK(MPIX_Comm_revoke)(comm.handle)); }

bool commIsRevoked(const Comm& comm) {
  int flag = 0;
  check(WEAK(MPIX_Comm_is_revoked)(comm.handle, &flag));
  return flag != 0;
}

auto commShrink(const Comm& comm) { return newComm(WEAK(MPIX_Comm_shrink), comm.handle); }

int commAgree(const Comm& comm, int flag) {
  const Waiting waiting;
  check(WEAK(MPIX_Comm_agree)(comm.handle, &flag));
  return flag;
}

void commIagree(const std::shared_ptr<Comm>& comm, View flag) {
  MPI_Request request = MPI_REQUEST_NULL;
  check(WEAK(MPIX_Comm_iagree)(comm->handle, reinterpret_cast<int*>(flag.data), &request));
  frame[kResult] = addRequest(request, kNonblocking, {comm});
}

int commGetFailed(const Comm& comm) { return newGroup(WEAK(MPIX_Comm_get_failed), comm.handle); }

int commAckFailed(const Comm& comm, int count) {
  int acknowledged = 0;
  check(WEAK(MPIX_Comm_ack_failed)(comm.handle, count, &acknowledged));
  return acknowledged;
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"commRevoke", cold<commRevoke>},
             {"commIsRevoked", cold<commIsRevoked>},
             {"commShrink", cold<commShrink>},
             {"commAgree", cold<commAgree>},
             {"commIagree", cold<commIagree>},
             {"commGetFailed", cold<commGetFailed>},
             {"commAckFailed", cold<commAckFailed>},
         });
});

}  // namespace
}  // namespace node_mpi
