#include "core/module.h"

#include <vector>

namespace node_mpi {
namespace {

// Functions, not variables: other files register while the library's statics are being set up.
std::vector<void (*)(napi_env, napi_value)>& chapters() {
  static std::vector<void (*)(napi_env, napi_value)> list;
  return list;
}

std::vector<void (*)()>& initHooks() {
  static std::vector<void (*)()> list;
  return list;
}

std::vector<void (*)()>& finalizeHooks() {
  static std::vector<void (*)()> list;
  return list;
}

thread_local napi_env loadingEnv = nullptr;
napi_env owner = nullptr;

}  // namespace

Chapter::Chapter(void (*define)(napi_env, napi_value)) noexcept { chapters().push_back(define); }
OnInit::OnInit(void (*hook)()) noexcept { initHooks().push_back(hook); }
OnFinalize::OnFinalize(void (*hook)()) noexcept { finalizeHooks().push_back(hook); }

void runInitHooks() {
  owner = loadingEnv;
  for (auto hook : initHooks()) hook();
}

void runFinalizeHooks() {
  for (auto hook : finalizeHooks()) hook();
}

napi_env ownerEnv() { return owner; }

}  // namespace node_mpi

NAPI_MODULE_INIT() {
  node_mpi::loadingEnv = env;
  for (auto define : node_mpi::chapters()) define(env, exports);
  return exports;
}
