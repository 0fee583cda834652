#pragma once

#include <cerrno>

#include "core/handles.h"
#include "core/yielding.h"

namespace node_mpi {

struct File : Owner {
  static constexpr const char* kError = "MPI_ERR_FILE";

  // Closing is collective, so it is never left to the destructor.
  MPI_File handle = MPI_FILE_NULL;
  // What a split collective is using, from its begin to its end.
  void* splitData = nullptr;
  Keep splitKeep;
};

// Throws if `result` is an error, or if `cause`, the errno that the call left, says that data did
// not reach the file or come from it. A library may report such a call as a success.
void checkIo(int result, int cause);

// Makes a call that may wait for the file system or for other ranks.
template <class Function, class... Args>
void callIo(Function function, Args... args) {
  const Waiting waiting;
  errno = 0;
  const int result = function(args...);
  checkIo(result, errno);
}

}  // namespace node_mpi
