// How the addon's files plug in: each one registers its own functions and hooks, so adding a
// chapter touches no other file.
#pragma once

#include <node_api.h>

namespace node_mpi {

// Defines a file's functions on the addon's exports. Declare one as a namespace-scope constant.
struct Chapter {
  explicit Chapter(void (*define)(napi_env env, napi_value exports)) noexcept;
};

// Runs right after MPI has started. It must not communicate: other ranks may be C programs.
struct OnInit {
  explicit OnInit(void (*hook)()) noexcept;
};

// Runs right before MPI_Finalize.
struct OnFinalize {
  explicit OnFinalize(void (*hook)()) noexcept;
};

void runInitHooks();
void runFinalizeHooks();

// Ends the whole job, once what this rank has printed has been read. Any thread may call it.
[[noreturn]] void abortJob(int code);

// The environment of the thread that started MPI, once runInitHooks() has been called.
napi_env ownerEnv();

}  // namespace node_mpi
