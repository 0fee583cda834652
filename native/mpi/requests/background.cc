// Moves on requests that nobody is waiting for. The timer is in lib/mpi/requests/background.ts.
#include <chrono>

#include "core/entry.h"
#include "mpi/requests/requests.h"

namespace node_mpi {
namespace {

using Clock = std::chrono::steady_clock;
using std::chrono::microseconds;

enum Found : std::uint8_t { kNothing, kWaiting, kMoving };

// A library may move only a few fragments of a long message in one poll. MPI cannot be asked, but
// such a poll takes longer than one that finds nothing.
constexpr microseconds kColdWork{30};  // for the first poll after a sleep
constexpr microseconds kWarmWork{6};
constexpr microseconds kPatience{100};  // for the peer's next fragment
constexpr microseconds kSlice{1000};

int nudge() {
  const Clock::time_point start = Clock::now();
  if (!pollUnfinished()) return kNothing;
  Clock::time_point before = Clock::now();
  if (before - start < kColdWork) return kWaiting;
  Found found = kWaiting;
  for (Clock::time_point work = before; before < work + kPatience && before < start + kSlice;) {
    if (!pollUnfinished()) return kNothing;
    const Clock::time_point after = Clock::now();
    if (after - before >= kWarmWork) {
      found = kMoving;
      work = after;
    }
    before = after;
  }
  return found;
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports, {{"nudge", cold<nudge>}});
});

}  // namespace
}  // namespace node_mpi
