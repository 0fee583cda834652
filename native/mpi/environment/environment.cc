// Starting and ending MPI, and what it tells about the process.
#include <mpi.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "core/entry.h"
#include "core/info.h"
#include "core/weak.h"
#include "core/yielding.h"
#include "mpi/environment/owner.h"
#include "vendors/aborting.h"

namespace node_mpi {
namespace {

using namespace std::chrono_literals;

DECLARE_WEAK(MPI_Get_hw_resource_info);

// In the order of THREAD_LEVELS in lib/mpi/environment/threads.ts.
constexpr std::array kThreadLevels{MPI_THREAD_SINGLE, MPI_THREAD_FUNNELED, MPI_THREAD_SERIALIZED,
                                   MPI_THREAD_MULTIPLE};

constexpr auto kStalledOutput = 2s;
constexpr auto kAbortGrace = 2s;

int unreadBytes(int descriptor) {
  struct stat file {};
  int count = 0;
  if (fstat(descriptor, &file) == 0 && S_ISFIFO(file.st_mode)) ioctl(descriptor, FIONREAD, &count);
  return count;
}

// A launcher that is told to abort drops what is still in its ranks' pipes.
void awaitOutput() {
  std::fflush(nullptr);
  const auto deadline = std::chrono::steady_clock::now() + kStalledOutput;
  while (unreadBytes(STDOUT_FILENO) + unreadBytes(STDERR_FILENO) > 0 &&
         std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(1ms);
  }
}

void runAfter(std::chrono::milliseconds delay, void (*action)(int), int code) {
  std::thread([=] {
    std::this_thread::sleep_for(delay);
    action(code);
  }).detach();
}

// Returns the size of the world.
int takeLibrary(napi_env env) {
  watchOwner(env);
  runInitHooks();
  int size = 0;
  check(MPI_Comm_size(MPI_COMM_WORLD, &size));
  return size;
}

// As takeLibrary, or nothing if other code in the process has started MPI.
std::optional<int> initThread(napi_env env, size_t level) {
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return std::nullopt;

  int provided = 0;
  if (MPI_Init_thread(nullptr, nullptr, kThreadLevels.at(level), &provided) != MPI_SUCCESS) {
    fail("MPI_ERR_OTHER", "the library could not start.");
  }
  return takeLibrary(env);
}

// Returns whether all went well. Either way MPI can no longer be asked what an error code means.
// With `keepLibrary` only this addon ends, and another copy of it may take the library.
bool finalize(bool keepLibrary) {
  runFinalizeHooks();
  int result = MPI_SUCCESS;
  if (!keepLibrary) {
    const Waiting waiting;
    result = MPI_Finalize();
  }
  stopWatchingOwner();
  stopYielding();
  return result == MPI_SUCCESS;
}

void abortLater(int milliseconds, int code) {
  runAfter(std::chrono::milliseconds(milliseconds), abortJob, code);
}

// Turns the library's progress engine once, without sending or receiving anything. On
// MPI_COMM_SELF, a library may take a short cut.
void pollOnce() {
  int found = 0;
  check(MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, MPI_STATUS_IGNORE));
}

void yieldWhileWaiting(bool libraryYields) {
  startYielding(libraryYields ? Yielding::kLibrary : Yielding::kTimer);
}

size_t queryThread() {
  int provided = 0;
  check(MPI_Query_thread(&provided));
  size_t index = 0;
  while (kThreadLevels.at(index) != provided) ++index;
  return index;
}

bool isThreadMain() {
  int flag = 0;
  check(MPI_Is_thread_main(&flag));
  return flag != 0;
}

std::string processorName() {
  std::array<char, MPI_MAX_PROCESSOR_NAME + 1> name{};
  int length = 0;
  check(MPI_Get_processor_name(name.data(), &length));
  return name.data();
}

auto hwResourceInfo() {
  MPI_Info info = MPI_INFO_NULL;
  check(WEAK(MPI_Get_hw_resource_info)(&info));
  return takeInfo(info);
}

void pcontrol(int level) { MPI_Pcontrol(level); }

// As cold<>, for functions that throw nothing and may be called from inside a user op.
template <auto Function>
napi_value anytime(napi_env env, napi_callback_info info) {
  return callCold(env, info, Function);
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"initThread", cold<initThread>},
             {"takeLibrary", cold<takeLibrary>},
             {"finalize", cold<finalize>},
             {"abort", anytime<abortJob>},
             {"abortLater", anytime<abortLater>},
             {"pollOnce", cold<pollOnce>},
             {"yieldWhileWaiting", cold<yieldWhileWaiting>},
             {"queryThread", cold<queryThread>},
             {"isThreadMain", cold<isThreadMain>},
             {"processorName", cold<processorName>},
             {"hwResourceInfo", cold<hwResourceInfo>},
             {"pcontrol", cold<pcontrol>},
             {"wtime", anytime<MPI_Wtime>},
             {"wtick", anytime<MPI_Wtick>},
         });
});

}  // namespace

// Should MPI_Abort hang, dying without having finalized makes most launchers end the job too.
void abortJob(int code) {
  static std::mutex firstCaller;
  firstCaller.lock();
  awaitOutput();
  runAfter(kAbortGrace, _exit, code);
  if (!exitAbortsJob(code)) MPI_Abort(MPI_COMM_WORLD, code);
  _exit(code);
}

}  // namespace node_mpi
