// Polls for the awaited requests of a rank that has been idle for a while. A timer in JavaScript
// costs about four times what this one does, which calls JavaScript only when there is news.
#include <uv.h>

#include <algorithm>
#include <ctime>

#include "core/entry.h"
#include "mpi/communicators/communicators.h"
#include "mpi/requests/requests.h"

namespace node_mpi {
namespace {

using Microseconds = int64_t;

constexpr uint64_t kShortSleepMs = 1;
constexpr uint64_t kLongSleepMs = 3;
// Some requests advance only in MPI_Test, and that is for JavaScript to call.
constexpr int kTicksBetweenCalls = 32;

Microseconds clockTime(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return Microseconds{time.tv_sec} * 1'000'000 + time.tv_nsec / 1000;
}

// Tells when a long message is under way. A library may move it only a few fragments a poll, so at
// the pace of a timer it would take forty times as long. MPI cannot be asked, but a poll that moves
// data takes longer than one that doesn't.
class TransferWatch {
 public:
  bool busy() const { return trialEnd_ != 0; }

  void notePoll(Microseconds cost, Microseconds now) {
    if (!busy()) {
      if (cost >= kColdWork && now >= quietUntil_) beginTrial(now);
      return;
    }
    if (cost >= kWarmWork) work_ += cost;
    if (work_ >= kProof) {
      pause_ = kShortestPause;
      beginTrial(now);
    } else if (now >= trialEnd_) {
      // False alarms come ever more seldom, so that they cannot keep an idle rank busy.
      trialEnd_ = 0;
      quietUntil_ = now + pause_;
      pause_ = std::min(2 * pause_, kLongestPause);
    }
  }

 private:
  static constexpr Microseconds kColdWork = 30;  // for the first poll after a sleep
  static constexpr Microseconds kWarmWork = 6;
  static constexpr Microseconds kTrial = 1000 * (kLongSleepMs + 1);  // the peer may be asleep too
  static constexpr Microseconds kProof = kTrial / 10;
  static constexpr Microseconds kShortestPause = 10'000;
  static constexpr Microseconds kLongestPause = 640'000;

  void beginTrial(Microseconds now) {
    trialEnd_ = now + kTrial;
    work_ = 0;
  }

  Microseconds trialEnd_ = 0;
  Microseconds work_ = 0;
  Microseconds quietUntil_ = 0;
  Microseconds pause_ = kShortestPause;
};

struct Dozer {
  uv_timer_t timer{};
  uv_idle_t everyTurn{};
  napi_ref callback = nullptr;
  std::vector<int> requests;
  std::vector<int> probes;  // communicator, source, tag
  int ticksLeft = 0;
  Microseconds drowsyUntil = 0;
  TransferWatch transfer;
};

// Never deleted: libuv uses a handle for a turn after it is closed.
Dozer* dozer = nullptr;

// An error counts as news, and so does a handle that is gone: JavaScript finds out which.
bool hasNews() noexcept try {
  int found = 0;
  for (const int id : dozer->requests) {
    check(peekRequest(id, &found, MPI_STATUS_IGNORE));
    if (found) return true;
  }
  const std::vector<int>& probes = dozer->probes;
  for (size_t i = 0; i + 2 < probes.size(); i += 3) {
    check(MPI_Iprobe(toMpiRank(probes[i + 1]), probes[i + 2] < 0 ? MPI_ANY_TAG : probes[i + 2],
                     table<Comm>[probes[i]].handle, &found, MPI_STATUS_IGNORE));
    if (found) return true;
  }
  return false;
} catch (const std::exception&) {
  return true;
}

void stopDozing() {
  if (dozer == nullptr) return;
  uv_timer_stop(&dozer->timer);
  uv_idle_stop(&dozer->everyTurn);
}

void callBack(napi_env env) {
  napi_value callback = nullptr;
  napi_value receiver = nullptr;
  napi_get_reference_value(env, dozer->callback, &callback);
  napi_get_global(env, &receiver);
  if (napi_make_callback(env, nullptr, receiver, callback, 0, nullptr, nullptr) == napi_ok) return;
  bool threw = false;
  napi_is_exception_pending(env, &threw);
  if (!threw) return;
  napi_value error = nullptr;
  napi_get_and_clear_last_exception(env, &error);
  napi_fatal_exception(env, error);
}

void scheduleTick();

void tick() {
  napi_env env = ownerEnv();
  // A poll may run a user's op.
  napi_handle_scope scope = nullptr;
  napi_open_handle_scope(env, &scope);
  const Microseconds before = clockTime(CLOCK_THREAD_CPUTIME_ID);
  const bool news = hasNews();
  const Microseconds cost = clockTime(CLOCK_THREAD_CPUTIME_ID) - before;
  stopDozing();
  if (!news) dozer->transfer.notePoll(cost, clockTime(CLOCK_MONOTONIC));
  if (news || --dozer->ticksLeft <= 0) {
    callBack(env);
  } else {
    scheduleTick();
  }
  napi_close_handle_scope(env, scope);
}

void scheduleTick() {
  if (dozer->transfer.busy()) {
    uv_idle_start(&dozer->everyTurn, [](uv_idle_t* /*handle*/) { tick(); });
    return;
  }
  const bool drowsy = clockTime(CLOCK_MONOTONIC) < dozer->drowsyUntil;
  uv_timer_start(
      &dozer->timer, [](uv_timer_t* /*handle*/) { tick(); }, drowsy ? kShortSleepMs : kLongSleepMs,
      0);
}

// Keeps the process alive, and calls `callback` once: when one of `requests` or `probes` has news,
// or after some ticks, or, unless they are `all` that is awaited, after one. It is always the same
// function. For the first `drowsyMs` the ticks are short.
void doze(napi_env env, napi_value callback, std::vector<int> requests, std::vector<int> probes,
          bool all, double drowsyMs) {
  if (dozer == nullptr) {
    uv_loop_t* loop = nullptr;
    napi_get_uv_event_loop(env, &loop);
    dozer = new Dozer;
    uv_timer_init(loop, &dozer->timer);
    uv_idle_init(loop, &dozer->everyTurn);
    napi_create_reference(env, callback, 1, &dozer->callback);
  }
  dozer->requests = std::move(requests);
  dozer->probes = std::move(probes);
  dozer->ticksLeft = all ? kTicksBetweenCalls : 1;
  dozer->drowsyUntil = clockTime(CLOCK_MONOTONIC) + static_cast<Microseconds>(1000 * drowsyMs);
  scheduleTick();
}

const OnFinalize closeHandles([] {
  if (dozer == nullptr) return;
  uv_close(reinterpret_cast<uv_handle_t*>(&dozer->timer), nullptr);
  uv_close(reinterpret_cast<uv_handle_t*>(&dozer->everyTurn), nullptr);
});

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports, {{"doze", cold<doze>}, {"stopDozing", cold<stopDozing>}});
});

}  // namespace
}  // namespace node_mpi
