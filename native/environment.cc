// Starting and ending MPI, and what it tells about the process.
#include <mpi.h>
#include <napi.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <mutex>
#include <string>
#include <thread>

#include "module.h"
#include "yielding.h"

namespace node_mpi {
namespace {

using namespace std::chrono_literals;

// In the order of THREAD_LEVELS in lib/environment/threads.ts.
constexpr std::array kThreadLevels{MPI_THREAD_SINGLE, MPI_THREAD_FUNNELED, MPI_THREAD_SERIALIZED,
                                   MPI_THREAD_MULTIPLE};

constexpr auto kStalledOutput = 2s;
constexpr auto kAbortGrace = 2s;

int integer(const Napi::Value& value) { return value.As<Napi::Number>().Int32Value(); }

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

// Should MPI_Abort hang, dying without having finalized makes most launchers end the job too.
[[noreturn]] void abortJob(int code) {
  static std::mutex firstCaller;
  firstCaller.lock();
  awaitOutput();
  runAfter(kAbortGrace, _exit, code);
  MPI_Abort(MPI_COMM_WORLD, code);
  _exit(code);
}

// A worker that is terminated runs no exit listeners.
void onThreadLost(void* /*unused*/) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  static_cast<void>(std::fprintf(
      stderr, "node-mpi: rank %d failed: the thread that owns MPI was stopped before finalize().\n",
      rank));
  abortJob(1);
}

void check(Napi::Env env, const char* function, int result) {
  if (result == MPI_SUCCESS) return;
  throw Napi::Error::New(env,
                         std::string(function) + " failed with code " + std::to_string(result));
}

// Returns the size of the world, or null if other code in the process has started MPI.
Napi::Value initThread(const Napi::CallbackInfo& info) {
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return info.Env().Null();

  int provided = 0;
  check(info.Env(), "MPI_Init_thread",
        MPI_Init_thread(nullptr, nullptr, kThreadLevels.at(integer(info[0])), &provided));
  napi_add_env_cleanup_hook(info.Env(), onThreadLost, nullptr);
  runInitHooks();
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return Napi::Number::New(info.Env(), size);
}

void finalize(const Napi::CallbackInfo& info) {
  runFinalizeHooks();
  napi_remove_env_cleanup_hook(info.Env(), onThreadLost, nullptr);
  int result = MPI_SUCCESS;
  {
    const Waiting waiting;
    result = MPI_Finalize();
  }
  stopYielding();
  check(info.Env(), "MPI_Finalize", result);
}

void abortWorld(const Napi::CallbackInfo& info) { abortJob(integer(info[0])); }

void abortLater(const Napi::CallbackInfo& info) {
  runAfter(std::chrono::milliseconds(integer(info[0])), abortJob, integer(info[1]));
}

// Turns the library's progress engine once, without sending or receiving anything. On
// MPI_COMM_SELF, MPICH would take a short cut.
void pollOnce(const Napi::CallbackInfo& /*info*/) {
  int found = 0;
  MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, MPI_STATUS_IGNORE);
}

void yieldWhileWaiting(const Napi::CallbackInfo& info) {
  startYielding(info[0].As<Napi::Boolean>() ? Yielding::kLibrary : Yielding::kTimer);
}

Napi::Value queryThread(const Napi::CallbackInfo& info) {
  int provided = 0;
  MPI_Query_thread(&provided);
  std::size_t index = 0;
  while (kThreadLevels.at(index) != provided) ++index;
  return Napi::Number::New(info.Env(), static_cast<double>(index));
}

Napi::Value isThreadMain(const Napi::CallbackInfo& info) {
  int flag = 0;
  MPI_Is_thread_main(&flag);
  return Napi::Boolean::New(info.Env(), flag != 0);
}

Napi::Value processorName(const Napi::CallbackInfo& info) {
  std::array<char, MPI_MAX_PROCESSOR_NAME> name{};
  int length = 0;
  check(info.Env(), "MPI_Get_processor_name", MPI_Get_processor_name(name.data(), &length));
  return Napi::String::New(info.Env(), name.data(), length);
}

Napi::Value wtick(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), MPI_Wtick());
}

// Plain Node-API: programs call it round every message that they time.
napi_value wtime(napi_env env, napi_callback_info /*info*/) {
  napi_value seconds = nullptr;
  napi_create_double(env, MPI_Wtime(), &seconds);
  return seconds;
}

void define(napi_env env, napi_value target) {
  using Napi::Function;
  Napi::Object exports(env, target);
  exports["initThread"] = Function::New(env, initThread);
  exports["finalize"] = Function::New(env, finalize);
  exports["abort"] = Function::New(env, abortWorld);
  exports["abortLater"] = Function::New(env, abortLater);
  exports["pollOnce"] = Function::New(env, pollOnce);
  exports["yieldWhileWaiting"] = Function::New(env, yieldWhileWaiting);
  exports["queryThread"] = Function::New(env, queryThread);
  exports["isThreadMain"] = Function::New(env, isThreadMain);
  exports["processorName"] = Function::New(env, processorName);
  exports["wtick"] = Function::New(env, wtick);
  napi_value clock = nullptr;
  napi_create_function(env, "wtime", NAPI_AUTO_LENGTH, wtime, nullptr, &clock);
  exports["wtime"] = clock;
}

const Chapter chapter(define);

}  // namespace
}  // namespace node_mpi
