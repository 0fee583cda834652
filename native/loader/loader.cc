// The first stage of loading: opens an MPI library and tells which ABI it has. Nothing here is
// compiled against MPI, and its state is shared by all of the process's threads.
#include <dlfcn.h>
#include <link.h>
#include <napi.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <string>

#include "loader/guards.h"
#include "loader/progress.h"

namespace node_mpi {
namespace {

std::atomic<void*> library{nullptr};
std::atomic<bool> claimed{false};

std::string text(const Napi::Value& value) { return value.As<Napi::String>(); }

template <typename Function>
Function* find(const char* name) {
  return reinterpret_cast<Function*>(dlsym(library, name));
}

// A library of MPI 5 that keeps its vendor's ABI has the function too, and answers -1.
bool speaksStandardAbi(void* handle) {
  auto* get = reinterpret_cast<int (*)(int*, int*)>(dlsym(handle, "MPI_Abi_get_version"));
  int major = -1;
  int minor = -1;
  return get != nullptr && get(&major, &minor) == 0 && major == 1;
}

// A vendor's ABI is told by a symbol that its mpi.h refers to. The version text would mislead: it
// is the same for both ABIs of one library.
const char* addonFor(void* handle) {
  if (speaksStandardAbi(handle)) return "standard";
  if (dlsym(handle, "ompi_mpi_comm_world") != nullptr) return "openmpi";
  if (dlsym(handle, "MPIR_Dup_fn") != nullptr) return "mpich";
  return nullptr;
}

Napi::Value describe(const Napi::CallbackInfo& info) {
  if (library == nullptr) return info.Env().Null();

  // The standard allows both calls before MPI_Init, on any thread.
  std::array<char, 8192> banner{};  // MPICH's MPI_MAX_LIBRARY_VERSION_STRING, the larger one
  int length = 0;
  int version = 0;
  int subversion = 0;
  if (auto* get = find<int(char*, int*)>("MPI_Get_library_version")) get(banner.data(), &length);
  if (auto* get = find<int(int*, int*)>("MPI_Get_version")) get(&version, &subversion);
  link_map* file = nullptr;
  dlinfo(library, RTLD_DI_LINKMAP, static_cast<void*>(&file));

  auto facts = Napi::Object::New(info.Env());
  facts["addon"] = addonFor(library);
  facts["path"] = static_cast<const char*>(file->l_name);
  facts["banner"] = static_cast<const char*>(banner.data());
  facts["standard"] = std::to_string(version) + "." + std::to_string(subversion);
  return facts;
}

// Returns null for a library of an unknown ABI. One that is accepted is never closed, and has
// global scope: the addon and the library's own plug-ins take their symbols from it.
Napi::Value open(const Napi::CallbackInfo& info) {
  const std::string path = text(info[0]);
  void* const handle = dlopen(path.c_str(), RTLD_LAZY | RTLD_NODELETE);
  if (handle == nullptr) throw Napi::Error::New(info.Env(), dlerror());
  if (addonFor(handle) == nullptr) return info.Env().Null();
  library = dlopen(path.c_str(), RTLD_LAZY | RTLD_NOLOAD | RTLD_GLOBAL);
  return describe(info);
}

Napi::Value hasSymbol(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), dlsym(library, text(info[0]).c_str()) != nullptr);
}

// A worker's process.env is a copy, which the library would not see.
void setVariable(const Napi::CallbackInfo& info) {
  if (info[1].IsString()) {
    setenv(text(info[0]).c_str(), text(info[1]).c_str(), 1);
  } else {
    unsetenv(text(info[0]).c_str());
  }
}

// The number of cores that this thread or the given process may run on; 0 if it can't be told.
Napi::Value countCores(const Napi::CallbackInfo& info) {
  cpu_set_t own{};
  cpu_set_t other{};
  sched_getaffinity(0, sizeof own, &own);
  sched_getaffinity(info[0].As<Napi::Number>().Int32Value(), sizeof other, &other);
  CPU_OR(&own, &own, &other);
  return Napi::Number::New(info.Env(), CPU_COUNT(&own));
}

Napi::Value countMachineCores(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), static_cast<double>(sysconf(_SC_NPROCESSORS_ONLN)));
}

// The descriptor of an empty file that is in no file system, or -1.
Napi::Value createMemoryFile(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), memfd_create("node-mpi", MFD_CLOEXEC));
}

bool claim() { return !claimed.exchange(true); }
bool isClaimed() { return claimed; }

template <bool (*Ask)()>
Napi::Value question(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), Ask());
}

template <void (*Do)()>
void action(const Napi::CallbackInfo& /*info*/) {
  Do();
}

// Node closes a worker's addons when the worker ends.
void stayLoaded() {
  Dl_info self{};
  dladdr(&library, &self);
  dlopen(self.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

Napi::Object define(Napi::Env env, Napi::Object exports) {
  using Napi::Function;
  stayLoaded();
  exports["open"] = Function::New(env, open);
  exports["describe"] = Function::New(env, describe);
  exports["hasSymbol"] = Function::New(env, hasSymbol);
  exports["setVariable"] = Function::New(env, setVariable);
  exports["countCores"] = Function::New(env, countCores);
  exports["countMachineCores"] = Function::New(env, countMachineCores);
  exports["claim"] = Function::New(env, question<claim>);
  exports["createMemoryFile"] = Function::New(env, createMemoryFile);
  exports["isClaimed"] = Function::New(env, question<isClaimed>);
  exports["guardHeap"] = Function::New(env, question<guardHeap>);
  exports["memoryHooksFit"] = Function::New(env, question<memoryHooksFit>);
  exports["saveSignalHandlers"] = Function::New(env, action<saveSignalHandlers>);
  exports["restoreSignalHandlers"] = Function::New(env, action<restoreSignalHandlers>);
  exports["interceptProgress"] = Function::New(env, action<interceptProgress>);
  exports["progressIntercepted"] = Function::New(env, question<progressIntercepted>);
  return exports;
}

}  // namespace
}  // namespace node_mpi

using node_mpi::define;
NODE_API_MODULE(loader, define)
