#pragma once

#include "core/frame.h"
#include "core/handles.h"

namespace node_mpi {

// Enters a new request in the table, which holds `keep` until the request is complete or, if it is
// persistent, freed. Its arrays are held by the table in lib/mpi/requests.
int addRequest(MPI_Request handle, Form form);
int addRequest(MPI_Request handle, Form form, Keep keep);

// Enters a request for an operation with MPI_PROC_NULL, which MPI never sees: see
// procNullRequestStatus in lib/vendors/faults.
int addIdleRequest(Form form);

// Kinds of request whose outcome is not simply what MPI says; see vendors/overruns.h.
enum class Watch : std::uint8_t { kNone, kReceive, kCollective, kFile };
// A receive fails if its message has more bytes than `room`.
void watchRequest(int id, Watch watch, int64_t room = 0);

// MPI_Request_get_status. A request that the call would damage is reported as under way.
int peekRequest(int id, int* done, MPI_Status* status);

// For a function that acts on a request without completing it.
MPI_Request requestHandle(int id);

// Lets MPI work on a request that is under way, and completes none. Returns whether there was one.
bool pollUnfinished();

}  // namespace node_mpi
