// Tells `node-mpi test` on which line a hung rank waits. A rank that is blocked in MPI runs no
// JavaScript, so it is asked by a signal, and answers from inside the handler.
//
// Nothing here is safe in a handler in general. But while a frame of the library is on the stack,
// V8 is at rest in a call to the addon; and the job is killed next, so a handler that blocks on a
// lock costs only the answer. It is installed in no rank but those of a test.
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>
#include <unwind.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <string>

#include "core/abi.h"
#include "core/module.h"

namespace node_mpi {
namespace {

// A real-time signal, which no JavaScript can listen to. This and the variable below are those of
// lib/testing/cases/protocol.ts.
constexpr int kQuestion = 40;

std::string stackFile;
pthread_t owner;
void* libraryBase = nullptr;

void* baseOf(void* address) {
  Dl_info info{};
  return dladdr(address, &info) == 0 ? nullptr : info.dli_fbase;
}

// The walk ends at the first frame of JavaScript, so a user op's callback does not count as MPI.
bool isInsideLibrary() {
  bool found = false;
  _Unwind_Backtrace(
      [](_Unwind_Context* frame, void* result) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr)
        if (baseOf(reinterpret_cast<void*>(_Unwind_GetIP(frame))) != libraryBase) {
          return _URC_NO_REASON;
        }
        *static_cast<bool*>(result) = true;
        return _URC_END_OF_STACK;
      },
      &found);
  return found;
}

void writeStack(napi_env env) {
  static std::array<char, 1 << 14> text;
  napi_handle_scope scope = nullptr;
  if (napi_open_handle_scope(env, &scope) != napi_ok) return;
  napi_value value = nullptr;
  size_t length = 0;
  const bool taken =
      napi_create_string_utf8(env, "", 0, &value) == napi_ok &&
      napi_create_error(env, nullptr, value, &value) == napi_ok &&
      napi_get_named_property(env, value, "stack", &value) == napi_ok &&
      napi_get_value_string_utf8(env, value, text.data(), text.size(), &length) == napi_ok;
  napi_close_handle_scope(env, scope);
  if (!taken) return;

  const int file = open(stackFile.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
  if (file < 0) return;
  if (write(file, text.data(), length) < 0) unlink(stackFile.c_str());
  close(file);
}

void onQuestion(int signal) {
  const int interrupted = errno;
  if (pthread_equal(pthread_self(), owner) == 0) {
    pthread_kill(owner, signal);
  } else if (isInsideLibrary()) {
    writeStack(ownerEnv());
  }
  errno = interrupted;
}

const OnInit listen([] {
  const char* path = std::getenv("NODE_MPI_TEST_STACK");
  if (path == nullptr) return;
  stackFile = path;
  owner = pthread_self();
  libraryBase = baseOf(reinterpret_cast<void*>(&MPI_Barrier));
  if (libraryBase == nullptr) return;
  struct sigaction action {};
  action.sa_handler = onQuestion;
  action.sa_flags = SA_RESTART;
  sigaction(kQuestion, &action, nullptr);
});

}  // namespace
}  // namespace node_mpi
