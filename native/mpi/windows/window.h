#pragma once

#include "mpi/communicators/communicators.h"
#include "mpi/windows/directory.h"
#include "mpi/windows/mappings.h"

namespace node_mpi {

struct Window : Owner {
  static constexpr const char* kError = "MPI_ERR_WIN";

  MPI_Win handle = MPI_WIN_NULL;
  std::shared_ptr<Comm> comm;  // a library may go on using it
  int rank = 0;
  int64_t unit = 1;            // the bytes that an offset counts in, on every rank
  int64_t alignment = 1;       // what every rank's first byte is a multiple of
  std::vector<int64_t> bytes;  // each rank's; a dynamic window has a directory instead
  std::unique_ptr<Directory> directory;
  char* allocated = nullptr;      // this rank's part, if the memory is the library's
  const char* exposed = nullptr;  // or else, if it is an array's
  Mappings mappings;

  // Empty, unless MPI counts in bytes, from this many before each rank's part.
  std::vector<int64_t> starts;

  bool rdma = false;  // whether a component of that name serves it, whose faults accesses.cc avoids
  bool oneHost = false;
};

inline Window& frameWindow() { return table<Window>[frame[kComm]]; }

}  // namespace node_mpi
