// Opening and closing epochs. lib/mpi/windows/epochs.ts has checked that each call is in order.
#include "core/entry.h"
#include "core/yielding.h"
#include "mpi/communicators/communicators.h"
#include "mpi/windows/window.h"

namespace node_mpi {
namespace {

// From bits in the order of lib/mpi/windows/assertions.ts.
int assertions(int bits) {
  constexpr int kModes[] = {MPI_MODE_NOCHECK, MPI_MODE_NOSTORE, MPI_MODE_NOPUT, MPI_MODE_NOPRECEDE,
                            MPI_MODE_NOSUCCEED};
  int modes = 0;
  for (int i = 0; bits != 0; i++, bits >>= 1) modes |= (bits & 1) != 0 ? kModes[i] : 0;
  return modes;
}

int frameAssertions() { return assertions(frame[kMode] & 31); }

// Where a call leaves the accesses that were made before it.
enum Completes : std::uint8_t { kHere, kAtTarget };

template <auto Function, Completes Where>
void onOneRank(Call& /*call*/) {
  const Window& window = frameWindow();
  const int rank = frame[kDest];
  const Waiting waiting;
  check(Function(rank, window.handle));
  if (Where == kAtTarget && window.directory) window.directory->leave(rank);
}

template <auto Function, Completes Where>
void onAllRanks(Call& /*call*/) {
  const Window& window = frameWindow();
  const Waiting waiting;
  check(Function(window.handle));
  if (Where == kAtTarget && window.directory) window.directory->leaveAll();
}

int fence(MPI_Win window) { return MPI_Win_fence(frameAssertions(), window); }
int lockAll(MPI_Win window) { return MPI_Win_lock_all(frameAssertions(), window); }

template <int Kind>
int lock(int rank, MPI_Win window) {
  return MPI_Win_lock(Kind, rank, frameAssertions(), window);
}

void winSync(Call& /*call*/) { check(MPI_Win_sync(frameWindow().handle)); }

template <auto Function>
void withGroup(const Window& window, const Group& group, int bits) {
  const Waiting waiting;
  check(Function(group.handle, assertions(bits & 31), window.handle));
}

bool winTest(const Window& window) {
  int done = 0;
  check(MPI_Win_test(window.handle, &done));
  if (done == 0) idle();
  return done != 0;
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"winFence", hot<onAllRanks<fence, kAtTarget>>},
             {"winPost", cold<withGroup<MPI_Win_post>>},
             {"winStart", cold<withGroup<MPI_Win_start>>},
             // They may still be on their way, but the target's exposure epoch is open until then.
             {"winComplete", hot<onAllRanks<MPI_Win_complete, kAtTarget>>},
             {"winWait", hot<onAllRanks<MPI_Win_wait, kHere>>},
             {"winTest", cold<winTest>},
             {"winLockShared", hot<onOneRank<lock<MPI_LOCK_SHARED>, kHere>>},
             {"winLockExclusive", hot<onOneRank<lock<MPI_LOCK_EXCLUSIVE>, kHere>>},
             {"winUnlock", hot<onOneRank<MPI_Win_unlock, kAtTarget>>},
             {"winLockAll", hot<onAllRanks<lockAll, kHere>>},
             {"winUnlockAll", hot<onAllRanks<MPI_Win_unlock_all, kAtTarget>>},
             {"winFlush", hot<onOneRank<MPI_Win_flush, kAtTarget>>},
             {"winFlushLocal", hot<onOneRank<MPI_Win_flush_local, kHere>>},
             {"winFlushAll", hot<onAllRanks<MPI_Win_flush_all, kAtTarget>>},
             {"winFlushLocalAll", hot<onAllRanks<MPI_Win_flush_local_all, kHere>>},
             {"winSync", hot<winSync>},
         });
});

}  // namespace
}  // namespace node_mpi
