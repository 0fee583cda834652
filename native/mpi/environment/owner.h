// Ends the job if the thread that owns MPI is stopped before it has finalized. A worker that is
// terminated, or whose process exits, runs no exit listeners.
#pragma once

#include <node_api.h>

namespace node_mpi {

// Call both on the owner's thread, the first once MPI has started.
void watchOwner(napi_env env);
void stopWatchingOwner();

}  // namespace node_mpi
