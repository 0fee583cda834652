// Makes a library that spins on UCX give up its core, from inside its own blocking calls.
#pragma once

namespace node_mpi {

// Puts this addon's `ucp_worker_progress` in front of UCX's. Call it before the library is opened.
void interceptProgress();

// Whether the library has polled through the intercepted function.
bool progressIntercepted();

}  // namespace node_mpi
