// Arrays over the memory that MPI allocates for a window.
//
// MPI_Win_free takes that memory away, while JavaScript may still hold the array. Detaching it
// would slow every typed array in the process, and strand any send that is reading it. So an array
// gets a second mapping of the same shared pages, which lasts until the array is collected.
#pragma once

#include <node_api.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace node_mpi {

class Mappings {
 public:
  // An ArrayBuffer over the bytes at `data`, or nullptr if they are not in a shared mapping.
  napi_value share(napi_env env, char* data, size_t length);

  // Call after MPI_Win_free.
  void outliveWindow();

  struct Mapping;

 private:
  std::vector<std::shared_ptr<Mapping>> mappings_;
};

// Whether the system has pages for these shared bytes. Touching one that it lacks raises SIGBUS.
bool reserve(char* data, size_t length);

}  // namespace node_mpi
