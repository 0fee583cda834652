#pragma once

#include <optional>

#include "core/frame.h"
#include "core/handles.h"

namespace node_mpi {

// How many blocks a collective's buffers hold, and in what order. A duplicate has the same.
struct Shape {
  int rank = 0;
  int size = 0;
  int peers = 0;  // the size of the remote group, or else of the only one
  bool inter = false;
  int topology = 0;  // none, Cartesian, graph or distributed graph
  int indegree = 0;
  int outdegree = 0;
  std::vector<int> twinDimensions;  // see twin_neighbors.h
};

struct Comm : Owner, Shape {
  static constexpr const char* kError = "MPI_ERR_COMM";

  ~Comm();

  MPI_Comm handle = MPI_COMM_NULL;
  bool owned = true;
  std::shared_ptr<void> attached;  // see scoped_buffers.h
};

struct Group : Owner {
  static constexpr const char* kError = "MPI_ERR_GROUP";

  explicit Group(MPI_Group handle) : handle(handle) {}
  ~Group();

  MPI_Group handle;
};

// Enters a communicator in the table and has it return errors. Nothing for MPI_COMM_NULL.
std::optional<int> adoptComm(MPI_Comm handle, bool owned = true);

int tagUpperBound();

int adoptGroup(MPI_Group handle);

// The result of a comparison as an index in 'ident', 'congruent', 'similar', 'unequal'.
int comparisonIndex(int result);

inline std::optional<int> defined(int rank) {
  if (rank == MPI_UNDEFINED) return std::nullopt;
  return rank;
}

inline Comm& frameComm() { return table<Comm>[frame[kComm]]; }

}  // namespace node_mpi
