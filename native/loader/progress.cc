#include "loader/progress.h"

#include <dlfcn.h>
#include <sched.h>

#include <atomic>

namespace node_mpi {
namespace {

using Progress = unsigned (*)(void* worker);

std::atomic<Progress> realProgress{nullptr};

void* reopen(const void* address, int flags) {
  Dl_info place{};
  dladdr(address, &place);
  return dlopen(place.dli_fname, RTLD_LAZY | RTLD_NOLOAD | flags);
}

// Looks among the caller's own dependencies: it may be a plug-in with a private copy of UCX.
Progress findRealProgress(const void* caller) {
  return reinterpret_cast<Progress>(dlsym(reopen(caller, 0), "ucp_worker_progress"));
}

}  // namespace

// Node loads addons with local scope, so a job that has its cores never meets the interceptor.
void interceptProgress() { reopen(&realProgress, RTLD_GLOBAL); }

bool progressIntercepted() { return realProgress != nullptr; }

}  // namespace node_mpi

extern "C" __attribute__((visibility("default"))) unsigned ucp_worker_progress(void* worker) {
  auto progress = node_mpi::realProgress.load(std::memory_order_relaxed);
  if (progress == nullptr) {
    progress = node_mpi::findRealProgress(__builtin_return_address(0));
    node_mpi::realProgress = progress;
  }
  const unsigned events = progress(worker);
  if (events == 0) sched_yield();
  return events;
}
