// What the three binary interfaces spell differently: MPI 5's standard one, Open MPI's and MPICH's.
// The header that an addon is compiled with decides. Faults go by the library, not by its ABI.
#pragma once

#include <mpi.h>

#include <cstdint>

namespace node_mpi {

struct StatusExtras {
  uint64_t bytes;
  unsigned cancelled;  // 0 or 1
};

// Headers before MPI 4 have no type for a session, and no names for these error classes. Where the
// layout of a status is part of the ABI, it is read directly: asking costs as much as the rest of
// the binding's work on a small message.
#if defined(MPI_ABI_VERSION)

using SessionHandle = MPI_Session;
constexpr int kSessionError = MPI_ERR_SESSION;
constexpr int kProcAbortedError = MPI_ERR_PROC_ABORTED;
constexpr int kProcFailedError = 0;  // Fault tolerance is not part of this ABI.

inline StatusExtras extrasOf(const MPI_Status& status) {
  MPI_Count bytes = 0;
  int cancelled = 0;
  MPI_Get_count_c(&status, MPI_BYTE, &bytes);
  MPI_Test_cancelled(&status, &cancelled);
  return {static_cast<uint64_t>(bytes), cancelled != 0 ? 1U : 0U};
}

#elif defined(OPEN_MPI)

using SessionHandle = void*;
constexpr int kSessionError = 78;
constexpr int kProcAbortedError = 74;
constexpr int kProcFailedError = 75;

inline StatusExtras extrasOf(const MPI_Status& status) {
  return {status._ucount, status._cancelled != 0 ? 1U : 0U};
}

#else

using SessionHandle = int;
constexpr int kSessionError = 75;
constexpr int kProcAbortedError = 76;
constexpr int kProcFailedError = 101;

inline StatusExtras extrasOf(const MPI_Status& status) {
  const auto high = static_cast<uint32_t>(status.count_hi_and_cancelled);
  return {(uint64_t{high >> 1} << 32) | static_cast<uint32_t>(status.count_lo), high & 1};
}

#endif

}  // namespace node_mpi
