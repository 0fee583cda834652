#include "mpi/point_to_point/scoped_buffers.h"

#include "core/entry.h"
#include "mpi/communicators/communicators.h"

namespace node_mpi {
namespace {

DECLARE_WEAK(MPI_Buffer_iflush);
DECLARE_WEAK(MPI_Comm_attach_buffer);
DECLARE_WEAK(MPI_Comm_detach_buffer);
DECLARE_WEAK(MPI_Comm_flush_buffer);
DECLARE_WEAK(MPI_Comm_iflush_buffer);

void bufferIflush() { iflushWith(WEAK(MPI_Buffer_iflush), {}); }

void commAttachBuffer(Comm& comm, std::optional<int> bytes) {
  comm.attached =
      attachScoped(WEAK(MPI_Comm_attach_buffer), WEAK(MPI_Comm_detach_buffer), comm.handle, bytes);
}

void commDetachBuffer(Comm& comm) { comm.attached.reset(); }

void commFlushBuffer(const Comm& comm) { flushWith(WEAK(MPI_Comm_flush_buffer), comm.handle); }

void commIflushBuffer(const std::shared_ptr<Comm>& comm) {
  iflushWith(WEAK(MPI_Comm_iflush_buffer), {comm}, comm->handle);
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"bufferIflush", cold<bufferIflush>},
             {"commAttachBuffer", cold<commAttachBuffer>},
             {"commDetachBuffer", cold<commDetachBuffer>},
             {"commFlushBuffer", cold<commFlushBuffer>},
             {"commIflushBuffer", cold<commIflushBuffer>},
         });
});

}  // namespace
}  // namespace node_mpi
