// Node stops a worker by interrupting its JavaScript, and then runs its cleanup hooks. A worker
// that is blocked in MPI gets to neither, and `process.exit()` waits for it for ever.
//
// Node-API has no event for this. But from the moment that a worker is told to stop, it refuses
// every call that could run JavaScript, before it looks at the arguments. So a thread sends the
// worker a signal now and then, whose handler makes such a call with no arguments. That allocates
// nothing, and leaves V8 as it found it.
#include "mpi/environment/owner.h"

#include <mpi.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <thread>

#include "core/entry.h"
#include "core/signals.h"

namespace node_mpi {
namespace {

constexpr std::chrono::milliseconds kInterval{200};

int worldRank = 0;
std::atomic<bool> toldToStop{false};

void onOwnerLost(void* /*unused*/) {
  static std::atomic<bool> reported{false};
  if (!reported.exchange(true)) {
    static_cast<void>(std::fprintf(
        stderr,
        "node-mpi: rank %d failed: the thread that owns MPI was stopped before finalize().\n",
        worldRank));
  }
  abortJob(1);
}

void askNode(int /*signal*/) {
  // A pending exception has calls refused too.
  bool throwing = true;
  napi_is_exception_pending(ownerEnv(), &throwing);
  if (throwing) return;
  const napi_status status = napi_call_function(ownerEnv(), nullptr, nullptr, 0, nullptr, nullptr);
  if (status != napi_invalid_arg) toldToStop = true;
}

class Watcher {
 public:
  explicit Watcher(int signal) : signal_(signal) {
    struct sigaction action {};
    action.sa_handler = askNode;
    action.sa_flags = SA_RESTART;
    sigaction(signal_, &action, nullptr);
    thread_ = std::thread([this] { watch(); });
  }

  ~Watcher() {
    {
      const std::lock_guard lock(mutex_);
      ended_ = true;
    }
    wake_.notify_one();
    thread_.join();
    // Ignoring a signal drops one that is on its way.
    static_cast<void>(std::signal(signal_, SIG_IGN));
    static_cast<void>(std::signal(signal_, SIG_DFL));
  }

  Watcher(const Watcher&) = delete;
  Watcher& operator=(const Watcher&) = delete;
  Watcher(Watcher&&) = delete;
  Watcher& operator=(Watcher&&) = delete;

 private:
  void watch() {
    std::unique_lock lock(mutex_);
    while (!wake_.wait_for(lock, kInterval, [this] { return ended_; })) {
      if (toldToStop) onOwnerLost(nullptr);
      pthread_kill(owner_, signal_);
    }
  }

  const int signal_;
  const pthread_t owner_ = pthread_self();
  std::mutex mutex_;
  std::condition_variable wake_;
  bool ended_ = false;
  std::thread thread_;
};

// Not deleted at exit, when its thread may be ending the job.
Watcher* watcher = nullptr;

// Only for Node itself: other runtimes have their own Node-API.
void watchBlockedWorker() {
  if (syscall(SYS_gettid) == getpid() || watcher != nullptr) return;
  if (const int signal = unusedSignal()) watcher = new Watcher(signal);
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports, {{"watchBlockedWorker", cold<watchBlockedWorker>}});
});

}  // namespace

void watchOwner(napi_env env) {
  MPI_Comm_rank(MPI_COMM_WORLD, &worldRank);
  napi_add_env_cleanup_hook(env, onOwnerLost, nullptr);
}

void stopWatchingOwner() {
  napi_remove_env_cleanup_hook(ownerEnv(), onOwnerLost, nullptr);
  delete watcher;
  watcher = nullptr;
}

}  // namespace node_mpi
